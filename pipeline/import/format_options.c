#include "pipeline/import/format_options.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/import/readers/names.h"

static void read_axes(const Arguments *arguments, size_t option, SampleFormat *format)
{
    const List *list = &arguments->values[option].list;
    for (; format->rank < list->count; format->rank++) {
        const char *word = list->words[format->rank];
        format->axes[format->rank] =
            name_is_count(word) ? (Axis){AS_VALUE, .first = strtoul(word, NULL, 10)}
                                : (Axis){.role = (DataRole)arguments_choice(arguments, option, word,
                                                                            role_names, AS_VALUE)};
    }
}

/* How many options say where to find `role`, such as the configuration. Two would conflict. */
static size_t count_role(const SampleFormat *format, DataRole role)
{
    OWNED char *field = memory_printf("{%s}", role_names[role]);
    size_t count = (format->pattern != NULL && strstr(format->pattern, field) != NULL) ||
                   (format->dataset != NULL && strstr(format->dataset, field) != NULL);
    for (size_t axis = 0; axis < format->rank; axis++)
        count += format->axes[axis].role == role;
    return count + (format->columns[role] != NULL);
}

static void check_layout(const Arguments *arguments, const SampleFormat *format, bool has_origin)
{
    if (format_is_long(format) && (format->first_column > 0 || format->transpose || format->stack))
        arguments_reject(
            arguments,
            "--time, --value and --config take the place of --columns, --transpose and --stack");
    const bool labels_rows =
        format->columns[AS_CONFIG] != NULL || format->columns[AS_ORIGIN] != NULL;
    if (labels_rows && (format->transpose || format->stack))
        arguments_reject(arguments, "no column can label the rows under --transpose or --stack");
    if (format->rank > 0 &&
        (format_is_long(format) || labels_rows || format->transpose || format->stack))
        arguments_reject(
            arguments,
            "--axes takes the place of --time, --value, --config, --transpose and --stack");
    for (DataRole role = 0; role < AS_VALUE; role++)
        if (role != AS_AVERAGE && count_role(format, role) + (role == AS_ORIGIN && has_origin) > 1)
            arguments_reject(arguments, "the options say twice what the %s is", role_names[role]);
    if (format->antiperiodic && !format->shifts)
        arguments_reject(arguments,
                         "--antiperiodic is about shifts, and needs --origin or {origin}; "
                         "the fit of an odd correlator is --model sinh");
}

/* The index of the chosen word counted from 1, or 0 if the option is absent. */
static size_t choice_from_one(const OptionValue *value)
{
    return value->text != NULL ? value->choice + 1 : 0;
}

void format_options_read(const Arguments *arguments, size_t first, SampleFormat *format)
{
    const OptionValue *values = arguments->values + first;
    format->tag = values[FORMAT_TAG].text;
    format->first_column = (size_t)values[FORMAT_COLUMNS].first;
    format->last_column = (size_t)values[FORMAT_COLUMNS].last;
    format->column_step = (size_t)values[FORMAT_COLUMNS].step;
    format->point = "\0.,"[choice_from_one(&values[FORMAT_DECIMAL])];
    format->resampled = (Resampling)choice_from_one(&values[FORMAT_RESAMPLED]);
    format->part = (Part)choice_from_one(&values[FORMAT_PART]);
    format->columns[AS_TIME] = values[FORMAT_TIME].text;
    format->columns[AS_VALUE] = values[FORMAT_VALUE].text;
    format->columns[AS_CONFIG] = values[FORMAT_CONFIG].text;
    format->pattern = values[FORMAT_PATTERN].text;
    format->dataset = values[FORMAT_DATASET].text;
    format->transpose = values[FORMAT_TRANSPOSE].text != NULL;
    format->stack = values[FORMAT_STACK].text != NULL;
    format->average = values[FORMAT_AVERAGE].text != NULL;
    format->antiperiodic = values[FORMAT_ANTIPERIODIC].text != NULL;
    if (format->resampled != 0 && format->skip > 0)
        arguments_reject(arguments, "--skip cannot take rows out of resampled ones");
    read_axes(arguments, first + FORMAT_AXES, format);

    const char *origin = values[FORMAT_ORIGIN].text;
    const bool is_slice = origin != NULL && strchr("+-.0123456789", *origin) != NULL;
    if (is_slice)
        format->origin = (size_t)arguments_whole(arguments, first + FORMAT_ORIGIN, origin);
    else
        format->columns[AS_ORIGIN] = origin;
    format->shifts = is_slice || count_role(format, AS_ORIGIN) > 0;
    check_layout(arguments, format, is_slice);
}
