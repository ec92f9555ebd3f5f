/* The lifted worm's instruction sets. All give the same numbers; `scalar` uses no vector step. */
#pragma once

#include <stdbool.h>

typedef enum { ISA_SCALAR, ISA_GENERIC, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

extern const char *const isa_names[ISA_COUNT];

bool isa_available(Isa isa);
Isa isa_best(void);
