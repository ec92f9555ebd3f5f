/* Reweights the fluxes and charges to one mu, and judges whether the runs reach that far. */
#include "pipeline/reweight/spectrum.h"

#include <stdlib.h>

#include "kernel/measure/vectors.h"
#include "pipeline/base/memory.h"
#include "pipeline/errors/sample_checks.h"
#include "pipeline/reweight/multihistogram.h"

/* The largest fractions of the total weight, and of one correlator slice, that may lie at fluxes
 * which the runs did not see. These judgements trade the range in mu against bias; see
 * sectors.bats. */
static const double MOST_BEYOND = 0.005, MOST_BEYOND_SLICE = 0.1;

/* The weights of one set of overlapping runs, reweighted to `mu`. `log_unit` is ln of the
 * largest. */
typedef struct {
    const Band *band;
    double mu, log_unit;
} View;

static double log_weight(const View *view, size_t column)
{
    return view->band->log_weights[column] + 2 * view->mu * (double)band_flux(view->band, column) -
           view->log_unit;
}

static View view_make(const Band *band, double mu)
{
    View view = {band, mu, 0};
    double largest = -INFINITY;
    for (size_t column = 0; column < band->fluxes; column++)
        largest = fmax(largest, log_weight(&view, column));
    view.log_unit = largest;
    return view;
}

/* A bound on the weight beyond the outermost well-sampled flux: weight * e^(-rate * distance). The
 * energy is convex in the charge, so the weight falls there at least as fast as just inside. */
typedef struct {
    double weight, rate;
} Overhang;

static Overhang overhang_at(const View *view, const Edge *edge)
{
    const Band *band = view->band;
    if (edge->inner < band->low.flux || edge->inner > band->high.flux || edge->inner == edge->flux)
        return (Overhang){1, 0};
    const double outer = log_weight(view, (size_t)(edge->flux - band->first_flux)),
                 inner = log_weight(view, (size_t)(edge->inner - band->first_flux));
    return (Overhang){exp(outer),
                      fmax(0, (inner - outer) / (double)llabs(edge->flux - edge->inner))};
}

/* The input of is_out_of_reach(): the weights at one mu, and their total over all fluxes. */
typedef struct {
    const View *view;
    double total;
} ViewCase;

static Finding is_out_of_reach(CheckInput in)
{
    const ViewCase *data = in.subject;
    const Band *band = data->view->band;
    const double mu = data->view->mu;
    if (band->charges == 0 || (mu >= band->low.mu && mu <= band->high.mu))
        return (Finding){.is_found = band->charges == 0};
    const Overhang overhang = overhang_at(data->view, mu < band->low.mu ? &band->low : &band->high);
    return (Finding){.is_found =
                         !(overhang.weight < MOST_BEYOND * data->total * expm1(overhang.rate))};
}

static const Check view_checks[] = {{.status = STATUS_NO_OVERLAP, is_out_of_reach}};

/* The status of the weights at one mu: `no_overlap` if mu is too far from the runs, or else the
 * worst status whose fluxes carry over TAINTING_SHARE of the weight. */
static Status judge_view(const View *view)
{
    const Band *band = view->band;
    double total = 0, doubted[STATUS_COUNT] = {0};
    for (size_t column = 0; column < band->fluxes; column++) {
        const double weight = log_weight(view, column) > -40 ? exp(log_weight(view, column)) : 0;
        total += weight;
        doubted[band->statuses[column]] += weight;
    }
    Subject subject = {.data = &(ViewCase){view, total}};
    for (Status status = 0; status < STATUS_COUNT; status++)
        subject.status = doubted[status] > TAINTING_SHARE * total ? status : subject.status;
    return checks_run((Checklist)CHECKLIST(view_checks), subject, NULL);
}

static size_t slice_of(int64_t flux, int64_t nt)
{
    return (size_t)((flux % nt + nt) % nt);
}

/* Sums of the weights at one mu. Each has an element per jackknife sample, then one for all
 * data. */
typedef struct {
    size_t nt, samples;
    double *slices;     /* [nt][samples + 1]: weights of open configurations, by distance */
    double *closed;     /* the summed weight of the closed configurations */
    double *departures; /* closed configurations' sum of weight * (charge - `likeliest`) */
    double likeliest, slice_volume;
} Sums;

static void add_column(const Band *band, size_t column, size_t samples, double weight, double *sums)
{
    add_scaled(sums, band->ratios + column * samples, samples, weight);
    sums[samples] += weight;
}

/* Sums the weights of the charges, and returns `rare` if the density rests on too few events.
 * Charges are counted from the likeliest, so that a tiny departure from it keeps its error. */
static Status add_charges(const View *view, Sums *sums)
{
    const Band *band = view->band;
    const size_t end = band->fluxes + band->charges;
    size_t likeliest = band->fluxes;
    for (size_t column = band->fluxes; column < end; column++)
        likeliest = log_weight(view, column) > log_weight(view, likeliest) ? column : likeliest;
    sums->likeliest = (double)band_flux(band, likeliest) / (double)band->nt;
    double firm = 0, loose = 0;
    for (size_t column = band->fluxes; column < end; column++) {
        const double weight = exp(log_weight(view, column)),
                     departure = (double)column - (double)likeliest;
        add_column(band, column, sums->samples, weight, sums->closed);
        add_column(band, column, sums->samples, weight * departure, sums->departures);
        *(band->is_firm[column] ? &firm : &loose) += weight * departure * departure;
    }
    return firm > loose && band->is_firm[likeliest] ? STATUS_OK : STATUS_RARE;
}

/* Adds each flux's weight to the slice t = flux mod nt. `events` receives each slice's status:
 * `ok`, `rare` or `unvisited`. */
static void add_fluxes(const View *view, const Sums *sums, Status *events)
{
    const Band *band = view->band;
    const size_t samples = sums->samples;
    OWNED double *firm = memory_allocate(sums->nt, sizeof(double));
    for (size_t column = 0; column < band->fluxes; column++) {
        if (log_weight(view, column) < -600)
            continue;
        const size_t t = slice_of(band_flux(band, column), band->nt);
        const double weight = exp(log_weight(view, column));
        add_column(band, column, samples, weight, sums->slices + t * (samples + 1));
        firm[t] += band->is_firm[column] ? weight : 0;
    }
    const Overhang low = overhang_at(view, &band->low), high = overhang_at(view, &band->high);
    for (size_t t = 0; t < sums->nt; t++) {
        const double beyond =
            low.weight *
                exp(-low.rate * (double)(1 + slice_of(band->low.flux - 1 - (int64_t)t, band->nt))) +
            high.weight * exp(-high.rate *
                              (double)(1 + slice_of((int64_t)t - band->high.flux - 1, band->nt)));
        events[t] = sums->slices[t * (samples + 1) + samples] == 0 ? STATUS_UNVISITED
                    : beyond < MOST_BEYOND_SLICE * firm[t]         ? STATUS_OK
                                                                   : STATUS_RARE;
    }
}

static void divide_sums(void *context, Sample sample, double *values)
{
    const Sums *sums = context;
    const double closed = sums->closed[sample.row];
    for (size_t t = 0; t < sums->nt; t++) {
        const double *slice = sums->slices + t * (sums->samples + 1);
        values[t] = slice[sums->samples] > 0 ? slice[sample.row] / closed : NAN;
    }
    values[sums->nt] =
        (sums->likeliest + sums->departures[sample.row] / closed) / sums->slice_volume;
}

static void evaluate_view(const View *view, const Spectrum *spectrum, MuPoint *at_mu)
{
    const size_t nt = (size_t)spectrum->model.nt, rows = spectrum->binning.samples + 1;
    OWNED double *room = memory_allocate(nt + 2, rows * sizeof *room);
    Sums sums = {nt,   rows - 1,    room + 2 * rows,
                 room, room + rows, .slice_volume = model_slice_volume(&spectrum->model)};
    at_mu->events = memory_allocate(nt + 1, sizeof(Status));
    at_mu->events[nt] = add_charges(view, &sums);
    add_fluxes(view, &sums, at_mu->events);
    at_mu->values = quantities_sample(&spectrum->binning, nt + 1, divide_sums, &sums);
}

MuPoint mu_point_create(const Spectrum *spectrum, double mu)
{
    MuPoint at_mu = {.status = STATUS_NO_OVERLAP};
    View best = {0};
    for (const Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++) {
        const View view = view_make(band, mu);
        const Status status = judge_view(&view);
        if (status == at_mu.status ? mu >= band->low.mu
                                   : status_worse(status, at_mu.status) != status) {
            at_mu.status = status;
            best = view;
        }
    }
    if (status_severity(at_mu.status) != SEVERITY_NO_NUMBER && best.band != NULL)
        evaluate_view(&best, spectrum, &at_mu);
    else
        at_mu.values = quantities_sample(&(Binning){0}, (size_t)spectrum->model.nt + 1, NULL, NULL);
    for (size_t i = 0; i < at_mu.values.count; i++) {
        Quantity *value = &at_mu.values.items[i];
        value->status =
            status_worse(at_mu.status, at_mu.events != NULL ? at_mu.events[i] : STATUS_OK);
        value->status = quantity_status(value);
        quantity_check(value, 0, NULL, NULL, NULL);
    }
    return at_mu;
}

void mu_point_free(MuPoint *at_mu)
{
    quantities_free(&at_mu->values);
    free(at_mu->events);
}
