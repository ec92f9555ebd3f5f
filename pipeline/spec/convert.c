/* Translates the couplings of the action eta |Phi|^2 + g |Phi|^4, whose hopping is 1 in space and
 * e^(+-mu) in time, into a spec. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/base/table.h"
#include "pipeline/spec/scan.h"

typedef struct {
    double eta, g; /* the couplings to translate; NAN until they are given */
    Spec *spec;    /* every key but eta and g */
    char *lines;   /* the keys of `spec` as they will be printed */
} Conversion;

static void conversion_free(Conversion *conversion)
{
    spec_free(conversion->spec);
    free(conversion->lines);
}

static Outcome read_coupling(const char *name, const char *text, double *value)
{
    if (!isnan(*value))
        return bad_input("command line: %s is set twice", name);
    if (number_real(text, '.', value) != NUMBER_OK || !isfinite(*value))
        return bad_input("command line: %s must be one finite number, not \"%.40s\"", name, text);
    return DONE;
}

static Outcome read_word(Conversion *conversion, const char *word)
{
    OWNED char *text = memory_printf("%s", word);
    char *value = text;
    const char *name = strsep(&value, "=");
    if (value == NULL)
        return bad_input("command line: \"%.40s\" is not key=value", word);
    if (strcasecmp(name, "eta") == 0)
        return read_coupling("eta", value, &conversion->eta);
    if (strcasecmp(name, "g") == 0)
        return read_coupling("g", value, &conversion->g);
    const Key *key = key_find(name), *mu = &plan_keys[KEY_mu];
    if (key == NULL || (key->kind == KEYS_PHYSICS && key > &plan_keys[KEY_nt] && key != mu))
        return bad_input("command line: --convert takes eta, g, mu and the keys that are no "
                         "couplings, not \"%.40s\"",
                         name);
    TRY(spec_override(conversion->spec, word));
    const Values *values = spec_values(conversion->spec, key);
    memory_append(&conversion->lines, "%s =", key->name);
    for (const KeyValue *item = values->items; item < values->items + values->count; item++)
        memory_append(&conversion->lines, "%s %s", item > values->items ? "," : "",
                      key == mu ? real_text(strtod(item->text, NULL) / 2).text : item->text);
    memory_append(&conversion->lines, "%s\n", values->is_tied ? "*ns" : "");
    return DONE;
}

Outcome convert_print(const char *const *words, size_t count)
{
    SCOPED(conversion_free) Conversion conversion = {NAN, NAN, .spec = spec_create("--convert")};
    for (size_t i = 0; i < count; i++)
        TRY(read_word(&conversion, words[i]));
    const double eta = conversion.eta, g = conversion.g;
    if (isnan(eta) || isnan(g))
        return bad_input("command line: --convert needs eta and g");
    if (g < 0 || (g == 0 && eta <= 0))
        return bad_input("command line: the action has no minimum unless g > 0, or g = 0 < eta");

    /* kappa is the positive root of g kappa^2 + eta kappa = 2, in a form that avoids
     * cancellation. */
    const double root = hypot(eta, sqrt(8 * g));
    const double kappa = eta > 0 ? 4 / (root + eta) : (root - eta) / (2 * g);
    const double lambda = g * kappa * kappa / 4;
    if (!isfinite(lambda) || !(kappa > 0))
        return bad_input("command line: eta and g give couplings beyond double precision");
    const bool sets_mu = spec_values(conversion.spec, &plan_keys[KEY_mu])->count > 0 ||
                         spec_values(conversion.spec, &plan_keys[KEY_charge])->count > 0;
    printf(
        "# The action eta |Phi|^2 + g |Phi|^4 with hopping e^(+-M), at eta = %s and g = %s.\n"
        "# Our mu is M / 2, and so is a threshold. Densities, masses and energies are the same.\n"
        "# The field is Phi = sqrt(kappa) phi, and phi = r e^(i theta) / sqrt(2). So <|Phi|^2> is\n"
        "# kappa r2 / 2, and <Phi Phi*> is kappa times the correlator `charged`.\n"
        "kappa = %s\nlambda = %s\n%s%s",
        real_text(eta).text, real_text(g).text, real_text(kappa).text, real_text(lambda).text,
        sets_mu ? "" : "mu = 0\n", conversion.lines != NULL ? conversion.lines : "");
    return table_end(NULL);
}
