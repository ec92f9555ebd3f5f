# The flags of the libraries. BUILD/libraries remembers them, and all that is compiled depends on it.

## HDF5_ROOT, GSL_ROOT: where these are installed, if the build finds others or none
LOOKING := CC CPPFLAGS PKG_CONFIG PKG_CONFIG_PATH HDF5_ROOT GSL_ROOT MPICC

# Looked for at most once, and only when needed, so that `make help` and `make clean` need no library.
FOUND = $(eval FOUND := $$(shell $(foreach name,$(LOOKING),$(name)='$$($(name))') bash pipeline/build/libraries.sh))$(FOUND)
marked = $(patsubst $1:%,%,$(filter $1:%,$2))

# A tree that belongs to somebody else is used as it was built.
IS_OURS := $(shell [ -O $(BUILD) ] && echo yes)

# Libraries that the user has loaded replace the remembered ones. The system's do not, since a shell
# may merely lack its modules.
REMEMBERED := $(file <$(BUILD)/libraries)
ifneq ($(and $(REMEMBERED),$(IS_OURS),$(findstring -rpath,$(FOUND))),)
ifneq ($(strip $(FOUND)),$(strip $(REMEMBERED)))
REMEMBERED :=
$(BUILD)/libraries: FORCE
endif
endif

LIBRARIES = $(or $(REMEMBERED),$(if $(filter e:%,$(FOUND)),$(error $(call marked,e,$(FOUND))),$(FOUND)))

$(BUILD)/libraries:
	@mkdir -p $(@D)
	$(call say,$(call marked,s,$(LIBRARIES)))
	@echo '$(strip $(LIBRARIES))' >$@
