#include "pipeline/samples/wide.h"

#include <math.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/guess.h"
#include "pipeline/samples/names.h"
#include "pipeline/samples/rows.h"

typedef struct {
    Sheet *sheet;
    Samples *samples;
    size_t first_cell; /* of the data */
    size_t step;
    Meaning index; /* of the first column after any tag: MEANS_NONE, MEANS_INDEX or MEANS_CONFIG */
    bool is_complex;
    size_t skipped;  /* rows that may hold anything */
    size_t capacity; /* in rows */
} Reader;

/* pandas and R give the index no name. */
static Meaning find_index(const Sheet *sheet)
{
    const Layout *layout = &sheet->layout;
    if (layout->header.count < layout->width || layout->width < 2U + layout->tagged)
        return layout->header.count > 0 && !layout->tagged ? MEANS_INDEX : MEANS_NONE;
    const Meaning meaning = name_meaning(sheet_name(sheet, layout->tagged));
    if (sheet->format->transpose && meaning == MEANS_TIME)
        return MEANS_CONFIG;
    return meaning <= MEANS_CONFIG ? meaning : MEANS_NONE;
}

static Outcome choose_columns(Reader *reader)
{
    Sheet *sheet = reader->sheet;
    const Layout *layout = &sheet->layout;
    OWNED char *place = memory_printf("%s:%zu", sheet->preview.name, sheet->line);
    reader->index = find_index(sheet);
    const size_t usual = 1U + layout->tagged + (reader->index == MEANS_CONFIG);
    Selection chosen = {.first = layout->empty > 0 ? 1 : usual};
    TRY(rows_select_columns(sheet->format, layout->empty + layout->width, place, &chosen));
    if (chosen.first <= layout->empty)
        return bad_input("%s: column %zu, \"%.40s\", is empty; --columns %zu: leaves it out", place,
                         chosen.first, layout->header.items[chosen.first - 1], layout->empty + 1);
    reader->first_cell = chosen.first - 1 - layout->empty;
    reader->step = chosen.step;
    reader->samples->columns = chosen.count;
    reader->samples->origin = chosen.first;
    reader->is_complex =
        sheet_is_complex(sheet, reader->first_cell,
                         reader->first_cell + (chosen.count - 1) * chosen.step, chosen.step);
    return DONE;
}

static bool is_labelled(const Reader *reader)
{
    return reader->index == MEANS_CONFIG && reader->first_cell > reader->sheet->layout.tagged;
}

static Outcome grow(Reader *reader)
{
    Samples *samples = reader->samples;
    const size_t rows = reader->capacity += reader->capacity / 2 + 1;
    const size_t bytes = samples->columns * sizeof(double);
    if (!memory_try_resize(&samples->values, rows, bytes) ||
        !memory_try_resize(&samples->places, rows, sizeof *samples->places) ||
        (reader->is_complex && !memory_try_resize(&samples->imaginary, rows, bytes)) ||
        (is_labelled(reader) && !memory_try_resize(&samples->labels, rows, sizeof(double))))
        return failure("%s:%zu: the table does not fit in memory", samples->name,
                       reader->sheet->line);
    return DONE;
}

static Outcome store_row(Reader *reader)
{
    Sheet *sheet = reader->sheet;
    Samples *samples = reader->samples;
    /* Which rows are the first is known only once they are in order. */
    const bool is_early = samples->rows < reader->skipped;
    TRY(is_early ? DONE : sheet_check_row(sheet, true));
    TRY(samples->rows == reader->capacity ? grow(reader) : DONE);
    const size_t row = samples->rows++;
    samples->places[row] = (uint32_t)sheet->line;
    for (size_t i = 0; i < samples->columns + is_labelled(reader); i++) {
        const bool is_label = i == samples->columns;
        const size_t cell = is_label ? sheet->layout.tagged : reader->first_cell + i * reader->step;
        const size_t at = row * samples->columns + i;
        double *value = is_label ? &samples->labels[row] : &samples->values[at];
        const NumberForm form = sheet_number(
            sheet, cell, value, reader->is_complex && !is_label ? &samples->imaginary[at] : NULL);
        if (form != NUMBER_OK && !is_early)
            return sheet_refuse(sheet, cell, form,
                                row == reader->skipped && samples->columns > 1
                                    ? "; --columns can leave out a column of text"
                                    : "");
        if (form != NUMBER_OK)
            *value = is_label ? -INFINITY : NAN;
    }
    return DONE;
}

static Outcome settle_index(Reader *reader)
{
    const Sheet *sheet = reader->sheet;
    Samples *samples = reader->samples;
    if (sheet->format->first_column > 0 || samples->labels != NULL)
        return DONE;
    const Counting counting = guess_counting(samples, 0, reader->skipped);
    if (counting == COUNTS_NOT)
        return DONE;
    if (reader->index != MEANS_NONE || sheet->format->transpose) {
        reader->first_cell++;
        rows_take_labels(samples);
    } else if (counting == COUNTS_UP || sheet->layout.header.count == 0) {
        return guess_refuse_index(samples, counting);
    }
    return DONE;
}

Outcome wide_read(Sheet *sheet, Samples *samples)
{
    const SampleFormat *format = sheet->format;
    Reader reader = {sheet, samples,
                     .skipped = format->transpose || format->stack ? 0 : format->skip};
    TRY(choose_columns(&reader));
    TRY(sheet_next(sheet));
    while (sheet->content != NULL) {
        TRY(store_row(&reader));
        TRY(sheet_next(sheet));
    }
    if (format->first_column == 0 && !format->transpose)
        TRY(guess_check_long(samples));
    TRY(settle_index(&reader));
    if (sheet_name(sheet, reader.first_cell) == NULL)
        return DONE;
    samples->names = memory_allocate(samples->columns, sizeof *samples->names);
    for (size_t i = 0; i < samples->columns; i++)
        samples->names[i] =
            memory_printf("%s", sheet_name(sheet, reader.first_cell + i * reader.step));
    return DONE;
}
