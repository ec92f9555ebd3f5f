# wormcorr. `make help` lists the targets; docs/contributing.md has the map.

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

include pipeline/build/setup.mk
ifeq ($(GOALS_AFTER_SETUP),)
include pipeline/build/build.mk pipeline/dag/pipeline.mk pipeline/build/check.mk
include tests/stored/stored.mk pipeline/build/install.mk
endif

.PHONY: help
help: ## list these targets
	@awk -f pipeline/build/help.awk $(filter Makefile %.mk,$(MAKEFILE_LIST))
