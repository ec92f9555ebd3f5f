/* What worm-spec prints and writes: the points of a scan, the template, and converted couplings. */
#pragma once

#include "pipeline/spec/spec.h"

/* Refuses the spec if any of its points cannot be simulated. */
Outcome scan_check(const Spec *spec);

/* Writes each point's complete spec to FOLDER/POINT.run, and creates the folder if need be. An
 * unchanged file keeps its time stamp, so that make redoes only what changed. */
Outcome scan_write(const Spec *spec, const char *folder, bool with_fingerprints);

/* Prints a table with the name, keys and steps of each point. Call scan_check() first. */
Outcome scan_print(const Spec *spec);

/* Prints a spec with every key and what it means. */
Outcome scan_print_template(void);

/* Prints a spec from `key=value` words: eta, g and mu of the other common form of the action (see
 * convert.c), and any keys that are no couplings. */
Outcome convert_print(const char *const *words, size_t count);
