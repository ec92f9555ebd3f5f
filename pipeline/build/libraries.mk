# The compiler and linker flags for HDF5, GSL and zlib. They are saved in BUILD/libraries, on which
# every object depends.

## HDF5_ROOT, GSL_ROOT: where these are installed, if the build finds others or none
LOOKING := CC CPPFLAGS PKG_CONFIG PKG_CONFIG_PATH HDF5_ROOT GSL_ROOT MPICC

# FOUND runs libraries.sh once, when first used, so that `make help` and `make clean` need no library.
FOUND = $(eval FOUND := $$(shell $(foreach name,$(LOOKING),$(name)='$$($(name))') bash pipeline/build/libraries.sh))$(FOUND)
marked = $(patsubst $1:%,%,$(filter $1:%,$2))

# Whether the user owns the folder BUILD. Another user's build is not rebuilt for new libraries.
IS_OURS := $(shell [ -O $(BUILD) ] && echo yes)

# The library flags that the last build saved. Libraries from a module or conda, known by their rpath,
# replace them. The system's libraries do not, since this shell may merely have its modules unloaded.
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
