# wormcorr. `make help` lists the targets; each stage has its fragment in pipeline/make/.

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

include pipeline/make/setup.mk
ifeq ($(GOALS_AFTER_SETUP),)
include pipeline/make/build.mk
include pipeline/make/pipeline.mk
include pipeline/make/check.mk
include pipeline/make/slurm-test.mk
include pipeline/make/bench.mk
include tests/stored/stored.mk
include pipeline/make/install.mk
endif

.PHONY: help
help: ## list these targets
	@awk -f pipeline/make/help.awk $(filter Makefile %.mk,$(MAKEFILE_LIST))
