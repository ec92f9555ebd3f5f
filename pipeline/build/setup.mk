# `make setup`. The goals beside it run afterwards in a make of their own, so that even with -j
# nothing looks for a compiler or a library before it is there.

PKG_CONFIG ?= pkg-config
GOALS_AFTER_SETUP := $(if $(filter setup,$(MAKECMDGOALS)),$(filter-out setup help,$(MAKECMDGOALS)))

.PHONY: setup
setup: ## install the missing Debian packages, also those of the targets named with it
	@CC='$(CC)' PKG_CONFIG='$(PKG_CONFIG)' HDF5_ROOT='$(HDF5_ROOT)' GSL_ROOT='$(GSL_ROOT)' \
	    bash pipeline/build/setup.sh $(GOALS_AFTER_SETUP)

ifneq ($(GOALS_AFTER_SETUP),)
# Exporting a command-line variable would expand it. The inner make still gets each as it was typed.
unexport $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))

.PHONY: $(GOALS_AFTER_SETUP) after-setup
$(GOALS_AFTER_SETUP): after-setup
	@:

after-setup: setup
	@$(MAKE) --no-print-directory $(GOALS_AFTER_SETUP)
endif
