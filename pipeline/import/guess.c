/* Guesses what a table's rows and columns stand for. Only a header's names can change how a table
 * is read, and the result then says so. If the numbers suggest another layout, the table is refused
 * with the options that decide the matter. So a threshold here trades a needless refusal against a
 * missed one. Each is a judgement, held by the suites in tests/pipeline/import. */
#include <gsl/gsl_statistics.h>

#include "pipeline/base/order.h"
#include "pipeline/import/roles.h"

/* The fewest rows in which an unsorted column of indices or slices can be told from chance. */
enum { FEWEST_SHUFFLED = 20 };

/* The most columns that a long table, with one measured number to a row, is expected to have. */
enum { WIDEST_LONG = 32 };

/* Limits of the test for transposed data: a correlator's length, and the columns or files to
 * try. */
enum { FEWEST_SLICES = 12, MOST_SLICES = 4096, MOST_TESTED = 8 };

static Column column_of(const Array *array, size_t column, size_t first_row)
{
    const size_t rows = array->shape[0], first = first_row < rows ? first_row : rows;
    return (Column){array->values + first * array->strides[0] + column * array->strides[1],
                    array->strides[0], rows - first};
}

/* Whether a column numbers the rows: it counts upwards, or it has whole numbers that all differ
 * while the next column has fractions. */
static bool is_index(const Array *array, size_t index, size_t skip)
{
    if (index + 2 > array->shape[1])
        return false;
    const Column column = column_of(array, index, skip);
    if (column_counts_up(column))
        return true;
    if (column.count < FEWEST_SHUFFLED || !column_is_whole(column) ||
        column_is_whole(column_of(array, index + 1, skip + 1)))
        return false;
    OWNED size_t *order = order_of(column.values, column.stride, column.count);
    size_t i = 1;
    while (i < column.count && column_at(column, order[i]) != column_at(column, order[i - 1]))
        i++;
    return i == column.count;
}

/* The column whose name has this meaning, or ABSENT unless there is exactly one. */
static size_t find_meaning(const Array *array, Meaning meaning)
{
    size_t found = ABSENT, count = 0;
    for (size_t column = 0; array->names != NULL && column < array->shape[1]; column++)
        if (name_meaning(array->names[column]) == meaning && count++ == 0)
            found = column;
    return count == 1 ? found : ABSENT;
}

/* Decides whether the first column after any tag is a row index, and not data. A name like "cfg"
 * suffices. If the column numbers the rows, so does "n", no name, or any name in a transposed
 * table. */
static void guess_index(const Array *array, const SampleFormat *format, LabelColumns *columns)
{
    const size_t first = columns->first = array->tag_column;
    if (first + 2 > array->shape[1])
        return;
    const bool is_transposed = format->transpose || format->stack || format->axes->role == AS_TIME;
    const char *name = array->has_header ? array->names[first] : "";
    const Meaning meaning = name != NULL ? name_meaning(name) : MEANS_INDEX;
    const bool is_named = meaning == MEANS_CONFIG || (is_transposed && meaning == MEANS_TIME);
    if (format->first_column > 0
            ? is_named && format->first_column > first + 1
            : is_named || ((is_transposed || meaning == MEANS_INDEX) &&
                           is_index(array, first, is_transposed ? 0 : format->skip)))
        columns->index = columns->first++;
}

/* Finds the column of measured values by its name, or else as the only named one that is no
 * label. */
static void guess_value(const Array *array, size_t *of)
{
    const size_t real = find_meaning(array, MEANS_REAL), value = find_meaning(array, MEANS_VALUE);
    of[AS_PART] = real != ABSENT ? find_meaning(array, MEANS_IMAGINARY) : ABSENT;
    if ((real != ABSENT) != (value != ABSENT)) {
        of[AS_VALUE] = real != ABSENT ? real : value;
        return;
    }
    for (size_t column = array->tag_column, count = 0; column < array->shape[1]; column++)
        if (column != of[AS_TIME] && column != of[AS_CONFIG] && array_name(array, column) != NULL &&
            name_meaning(array_name(array, column)) != MEANS_SOURCE)
            of[AS_VALUE] = count++ == 0 ? column : ABSENT;
}

/* Whether a column's labels divide the first configuration's rows into several correlators. */
static bool separates_sources(const Array *array, const size_t *of, size_t index, double slices)
{
    const Column column = column_of(array, index, 0);
    size_t rows = 0, shared = 0;
    for (size_t row = 0; row < column.count; row++) {
        if (column_at(column, row) > floor(column_at(column, row)))
            return false;
        if (of[AS_CONFIG] == ABSENT || label_equals(array_cell(array, row, of[AS_CONFIG]),
                                                    array_cell(array, 0, of[AS_CONFIG]))) {
            rows++;
            shared += label_equals(column_at(column, row), column_at(column, 0));
        }
    }
    return 2 * (double)shared > slices && 2 * (double)(rows - shared) > slices;
}

/* Whether column 1 seems to number a few different correlators, as in tmLQCD's files, and not
 * configurations: its labels are below 100, and the table runs through the slices only a few
 * times. */
static bool numbers_correlators(const Array *array, size_t column, size_t time, bool is_only_file)
{
    const Column labels = column_of(array, column, 0);
    const double blocks = (double)labels.count / column_span(column_of(array, time, 0));
    return column == 0 && array->lines != NULL && blocks <= (is_only_file ? 4 : 32) &&
           fabs(column_at(labels, 0)) + column_span(labels) < 100;
}

Outcome guess_sources(const Array *array, const SampleFormat *format, bool is_only_file,
                      LabelColumns *columns)
{
    size_t *of = columns->of;
    const double slices = column_span(column_of(array, of[AS_TIME], 0));
    for (size_t i = 0; i < array->shape[1] && i < WIDEST_LONG; i++)
        if (i != of[AS_TIME] && i != of[AS_VALUE] && i != of[AS_PART] &&
            (double)array->shape[0] > slices && separates_sources(array, of, i, slices))
            columns->sources |= UINT64_C(1) << i;
    if (columns->sources == 0 || format->average)
        return DONE;
    const size_t first = (size_t)__builtin_ctzll(columns->sources);
    const bool is_only = columns->sources >> first == 1;
    const bool is_source =
        first == of[AS_ORIGIN] || name_meaning(array_name(array, first)) == MEANS_SOURCE;
    if (is_source && is_only && format_averages(format))
        return DONE;
    if (!is_source && numbers_correlators(array, first, of[AS_TIME], is_only_file))
        return bad_input("%s: column 1 tells several rows of each slice apart; give --tag %s if it "
                         "numbers the correlators, or --average if it numbers sources",
                         array->name, label_text(array->words, array_cell(array, 0, 0)));
    if (!is_source && is_only && is_only_file && of[AS_CONFIG] == ABSENT) {
        of[AS_CONFIG] = first;
        columns->sources = 0;
        return DONE;
    }
    return bad_input("%s: column %zu tells several rows of each slice apart; give --average if it "
                     "numbers the sources of a configuration%s",
                     array->name, first + 1,
                     of[AS_CONFIG] == ABSENT ? ", and --config if a column numbers those" : "");
}

/* Whether a column named like "t" holds time slices, with one measured number to a row. The log of
 * a Markov chain may have columns of time and configuration too, but there no time occurs twice. */
static bool shows_slices(const Array *array, size_t time, size_t config, bool is_only_file)
{
    const Column slices = column_of(array, time, 0);
    const bool has_value =
        find_meaning(array, MEANS_VALUE) != ABSENT || find_meaning(array, MEANS_REAL) != ABSENT;
    return 2 * column_count_whole(slices) > slices.count &&
           (config == ABSENT ? has_value && !is_only_file
                             : has_value || !((double)slices.count <= column_span(slices)));
}

void guess_columns(const Array *array, const SampleFormat *format, bool is_only_file,
                   LabelColumns *columns)
{
    size_t *of = columns->of;
    const size_t time = find_meaning(array, MEANS_TIME), sure = find_meaning(array, MEANS_CONFIG);
    const size_t config = sure != ABSENT ? sure : find_meaning(array, MEANS_INDEX);
    const bool is_wide =
        format->first_column > 0 || format->transpose || format->stack || format->rank > 0;
    const bool is_long =
        format_is_long(format) ||
        (!is_wide && time != ABSENT && shows_slices(array, time, config, is_only_file));
    if (!is_long) {
        guess_index(array, format, columns);
        return;
    }
    /* Whether --time and --value say all, so that no column of configurations is guessed. One is
     * still guessed if its name is clear, like "cfg", and the file has several correlators. */
    const bool is_complete = of[AS_TIME] != ABSENT && of[AS_VALUE] != ABSENT &&
                             (sure == ABSENT || (double)array->shape[0] <=
                                                    column_span(column_of(array, of[AS_TIME], 0)));
    of[AS_TIME] = of[AS_TIME] != ABSENT ? of[AS_TIME] : time;
    of[AS_CONFIG] = of[AS_CONFIG] != ABSENT || is_complete ? of[AS_CONFIG] : config;
    if (of[AS_VALUE] == ABSENT)
        guess_value(array, of);
}

/* Whether each column looks like a correlator and not like a Markov chain, which does so only while
 * it thermalises. The columns' mean must fall steadily from its first two slices, by a factor over
 * 1.2, within a third of the length or 12 slices. And at over 3/5 of the slices, a column must be
 * twice as near to the next column as to its own value a quarter of the length later. */
static bool are_correlators(const Column *columns, size_t count)
{
    const size_t length = count > 0 ? columns->count : 0;
    if (count < 3 || length < FEWEST_SLICES || length > MOST_SLICES)
        return false;
    const size_t falling = length / 3 < FEWEST_SLICES ? length / 3 : FEWEST_SLICES,
                 lag = length / 4;
    double sums[FEWEST_SLICES + 1] = {0};
    size_t alike = 0;
    for (size_t k = 0; k < count; k++) {
        for (size_t t = 0; t <= falling; t++)
            sums[t] += column_at(columns[k], t);
        for (size_t t = 0; t + lag < length; t++)
            alike += 2 * fabs(column_at(columns[k], t) - column_at(columns[(k + 1) % count], t)) <
                     fabs(column_at(columns[k], t) - column_at(columns[k], t + lag));
    }
    bool falls = fabs(sums[0]) + fabs(sums[1]) > 2.4 * fabs(sums[falling]);
    for (size_t t = 1; t < falling; t++)
        falls &= fabs(sums[t]) > fabs(sums[t + 1]);
    return falls && 5 * alike > 3 * count * (length - lag);
}

/* Whether the columns from `first` on look like correlators, judged by a few across the table. */
static bool seems_transposed(const Array *array, size_t first)
{
    Column tested[MOST_TESTED];
    const size_t width = array->shape[1] - first, count = width < MOST_TESTED ? width : MOST_TESTED;
    for (size_t k = 0; k < count; k++)
        tested[k] = column_of(array, first + k * width / count, 0);
    return are_correlators(tested, count);
}

/* Warns if a chain's files fall into a few groups whose names differ in more than digits. The files
 * are sorted by name, so each group is contiguous. */
static void check_stems(const Samples *chain)
{
    OWNED char *examples = NULL;
    const char *last = NULL;
    size_t count = 0;
    for (size_t row = 0; row < chain->rows; row++) {
        const char *name = dictionary_key(chain->words, chain->places[row]);
        if ((row == 0 || !names_share_stem(last, name)) && count++ < MOST_TESTED)
            memory_append(&examples, "%s%s", count > 1 ? ", " : "", name);
        last = name;
    }
    if (count > 1 && 2 * count <= chain->rows)
        warning("%s: these files are taken as one chain, but have %zu stems, as in %s; give "
                "only one ensemble's, or mark replicas with {replica} in a --pattern",
                chain->name, count, examples);
}

Outcome guess_check_files(const SampleSet *set, const SampleFormat *format, bool is_complex)
{
    if (set->items->place_kind == PLACE_FILE && set->items->labels == NULL)
        check_stems(set->items);
    if (format->first_column > 0 || format->skip > 0 || format_averages(format))
        return DONE;
    const Samples *first = set->items;
    const size_t rows = first->rows, stride = first->columns << is_complex;
    if (first->columns > 2 || rows > MOST_SLICES)
        return DONE;
    /* Shift each file's numbers to start at their peak, since a source may be at any slice. */
    OWNED double *shifted = memory_allocate(MOST_TESTED * rows, sizeof *shifted);
    Column tested[MOST_TESTED];
    size_t count = 0;
    for (const Samples *one = first; one < first + set->count && count < MOST_TESTED; one++) {
        if (one->rows != rows)
            continue;
        const size_t peak = column_peak((Column){one->values, stride, rows}, 0);
        for (size_t t = 0; t < rows; t++)
            shifted[count * rows + t] = one->values[(t + peak) % rows * stride];
        tested[count] = (Column){shifted + count * rows, 1, rows};
        count++;
    }
    if (!are_correlators(tested, count))
        return DONE;
    return bad_input(
        "%s: this and the other files each look like one correlator; give %sa --pattern "
        "with {config} and any {origin}, or --columns '1:' if each is a series of "
        "measurements",
        first->name, first->columns == 1 ? "--stack, or " : "");
}

/* Scores how well `times`, taken as time slices t, explains `values`: the sum over t of (rows at t)
 * * (mean value at t)^2. Returns -1 unless the t come about equally often, or count up
 * repeatedly. */
static double weigh_as_time(Column times, Column values)
{
    if (!column_is_whole(times))
        return -1;
    const size_t rows = times.count, span = (size_t)column_span(times);
    const double low = gsl_stats_min(times.values, times.stride, rows);
    if (low < 0 || span < 3 || 3 * span > 2 * rows)
        return -1;
    OWNED double *counts = memory_allocate(span, sizeof(double)),
                 *sums = memory_allocate(span, sizeof(double));
    size_t steps = 0;
    for (size_t row = 0; row < rows; row++) {
        counts[(size_t)(column_at(times, row) - low)]++;
        sums[(size_t)(column_at(times, row) - low)] += column_at(values, row);
        steps += row > 0 && column_at(times, row) == column_at(times, row - 1) + 1;
    }
    const double most = gsl_stats_max(counts, 1, span), fewest = gsl_stats_min(counts, 1, span);
    if (4 * steps < 3 * rows && (rows < FEWEST_SHUFFLED || most - fewest > fmin(2, most / 4)))
        return -1;
    double explained = 0;
    for (size_t t = 0; t < span; t++)
        explained += counts[t] > 0 ? sums[t] * sums[t] / counts[t] : 0;
    return explained;
}

/* The advice for a table that seems to have one number to a row, or NULL if it does not. */
static const char *propose_long(const Array *array, bool is_only_file, const LabelColumns *columns)
{
    const size_t first = columns->first, end = array->shape[1] <= WIDEST_LONG ? array->shape[1] : 0;
    size_t value = first, time = ABSENT, config = columns->index;
    while (value < end && column_is_whole(column_of(array, value, 0)))
        value++;
    double best = -1, widest = 1;
    for (size_t i = first; i < end && value < end; i++) {
        const double explained = weigh_as_time(column_of(array, i, 0), column_of(array, value, 0));
        time = explained > best ? i : time;
        best = fmax(best, explained);
    }
    if (time == ABSENT)
        return NULL;
    for (size_t i = first; i < end && columns->index == ABSENT; i++) {
        const Column column = column_of(array, i, 0);
        const double span = i != time && column_is_whole(column) ? column_span(column) : 0;
        config = span > widest ? i : config;
        widest = fmax(widest, span);
    }
    const char *labels = config == ABSENT ? ""
                         : numbers_correlators(array, config, time, is_only_file)
                             ? dictionary_printf(array->words, " --tag %s",
                                                 label_text(array->words, array_cell(array, 0, 0)))
                             : dictionary_printf(array->words, " --config %zu", config + 1);
    return dictionary_printf(array->words,
                             ": this looks like one number to a row; give --time %zu --value %zu%s",
                             time + 1, value + 1, labels);
}

/* The advice for a table whose first column numbers the rows, or NULL if it does not. */
static const char *propose_index(const Array *array, bool is_only_file, size_t first, size_t skip)
{
    const bool counts_up = column_counts_up(column_of(array, first, skip));
    if ((array->has_header && !counts_up) || !is_index(array, first, skip))
        return NULL;
    const bool is_transposed = seems_transposed(array, first + 1);
    const char *as_time =
        is_transposed
            ? "--transpose if it is the time slice"
            : dictionary_printf(array->words, "--time %zu --value %zu if it is the time slice",
                                first + 1, first + 2);
    const char *as_index =
        dictionary_printf(array->words, "--columns '%zu:' if it is an index", first + 2);
    /* The message offers the likelier meaning of the column first: time slice, or index. */
    const bool is_time = is_transposed || !is_only_file;
    return dictionary_printf(array->words, ":%zu: column %zu %s; give %s, %s", array_line(array, 0),
                             first + 1,
                             counts_up ? "counts upwards" : "numbers the rows, though out of order",
                             is_time ? as_time : as_index, is_time ? as_index : as_time);
}

Outcome guess_check_rows(const Array *array, const SampleFormat *format, bool is_only_file,
                         const LabelColumns *columns)
{
    const char *proposal = propose_long(array, is_only_file, columns);
    if (proposal == NULL && columns->index == ABSENT)
        proposal = propose_index(array, is_only_file, columns->first, format->skip);
    if (proposal == NULL && seems_transposed(array, columns->first))
        proposal =
            ": each column looks like a correlator, with a time slice to a row; give --transpose";
    return proposal == NULL ? DONE
                            : bad_input("%s%s, or --columns '%zu:' if each row is a sample",
                                        array->name, proposal, columns->first + 1);
}
