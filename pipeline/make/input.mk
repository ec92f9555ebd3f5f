# The user's file, for `make analysis` and `make compare`. Its path stays in the environment, where
# pipeline.mk put it: make knows only its KIND and NAME, and the shell reads it as FILE.

ifneq ($(value WORM_INPUT),)
INPUT := $(or $(shell $(SCRIPTS)/input.sh $(ROOT)/runs),$(error cannot read SPEC))
endif
KIND := $(word 1,$(INPUT))
NAME := $(word 2,$(INPUT))

# With a folder in front, no program takes the name for an option.
FILE := "$$([[ $$WORM_INPUT == /* ]] || printf ./)$$WORM_INPUT"
