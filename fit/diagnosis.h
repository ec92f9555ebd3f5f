/* Tells the user where a correlator contradicts the model, and which model fits it. */
#pragma once

#include "fit/channel.h"

/* Warns, and sets the correlator's status, if its symmetry is not the model's. */
void diagnosis_check(const Examined *data, const Observable *observable, const Ansatz *ansatz,
                     Correlator *correlator);

/* What to fit instead, as the end of a sentence; or NULL. The caller frees it. */
char *diagnosis_suggest(const Examined *data, const Observable *observable, const Ansatz *ansatz,
                        size_t extent);
