#ifndef PIPELINE_BASE_VERSION_H
#define PIPELINE_BASE_VERSION_H

/* The release, and the git revision where the build knows it: "1.0.0 (3f2a1bc)". */
extern const char version_text[];

#endif
