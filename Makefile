# wormcorr. `make help` lists the targets; each stage has its fragment in pipeline/make/.

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

include pipeline/make/build.mk
include pipeline/make/check.mk
include pipeline/make/pipeline.mk
