/* Takes the correlators out of an array by their roles, whatever its format: it picks, groups rows
 * by their labels, and shifts each source to t = 0. */
#pragma once

#include "pipeline/import/gather.h"
#include "pipeline/import/roles.h"

/* The piece needs only its names and its reading. */
Outcome extract_correlators(Array *array, Roles *roles, const Fields *fields, Piece piece,
                            Gather *gather);
