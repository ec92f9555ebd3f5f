/* Sorting in linear time. On long tables, GSL's heapsort would take a third of a tool's time. */
#pragma once

#include <stddef.h>

/* The indices that sort values[0], values[stride]... from the least up, for the caller to free.
 * Equal values keep their order. */
size_t *order_of(const double *values, size_t stride, size_t count);

/* The rank of each value minus the mean rank, for the caller to free. Equal values share the mean
 * of their ranks. */
double *ranks_of(const double *values, size_t count);
