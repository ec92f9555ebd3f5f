#include "pipeline/base/version.h"

const char version_text[] = WORMCORR_VERSION;
