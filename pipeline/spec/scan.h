/* A spec laid out point by point, for people and for make. */
#pragma once

#include "pipeline/spec/spec.h"

/* Refuses the spec if any of its points cannot be simulated. */
Outcome scan_check(const Spec *spec);

/* Writes each point's complete spec to FOLDER/POINT.run, and makes the folder if need be. A file
 * whose content is right already keeps its time stamp, so make redoes only what changed. */
Outcome scan_write(const Spec *spec, const char *folder, bool with_fingerprints);

/* Prints a table with the name, keys and steps of each point, of a spec that scan_check() passed.
 */
Outcome scan_print(const Spec *spec);

/* Prints a spec with every key and what it means. */
Outcome scan_print_template(void);
