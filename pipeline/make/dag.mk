# The graph from specs to figures, which pipeline.mk starts.

MAKEFLAGS += --no-builtin-rules
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
.SECONDEXPANSION:

SCRIPTS := $(ROOT)/pipeline/make
TABLES := $(OUT)/tables
IMAGES := $(OUT)/figures

# Ends a command, whose output then becomes the target whole or not at all.
INTO_TARGET = >$@.part && mv $@.part $@

$(TABLES) $(IMAGES):
	@mkdir -p $@

include $(SCRIPTS)/bessel.mk
include $(SCRIPTS)/figures.mk
