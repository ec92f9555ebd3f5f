/* The checks on a correlator's shape as a whole: where it contradicts the model, and which model
 * fits it. */
#pragma once

#include "fit/mass/channel.h"

/* Warns, and sets the correlator's status, if its shape is not the model's. */
void shape_check(const CheckedData *data, const Observable *observable, const Ansatz *ansatz,
                 Correlator *correlator);

/* Advice on a model that suits the data better, or NULL. The caller frees the text. */
char *shape_suggest(const CheckedData *data, const Observable *observable, Shape shape,
                    size_t extent);
