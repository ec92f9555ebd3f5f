# The programs. Each file in a cli/ folder is one; all other source goes into one archive.

VERSION := 1.3.0-dev
## BUILD: the folder for all that is compiled; build
BUILD ?= build
# conda's older compilers export BUILD as the name of the platform, which is no folder of ours.
ifeq ($(origin BUILD) $(BUILD),environment $(build_alias))
BUILD := build
endif
BIN := $(BUILD)/bin

## CC, CFLAGS: the compiler and its flags; also CPPFLAGS, LDFLAGS, LDLIBS and PKG_CONFIG
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes

include pipeline/build/libraries.mk

# -ffp-contract=off forbids fused multiply-adds, which would round differently on different code paths.
REQUIRED_CFLAGS = -std=gnu11 -D_GNU_SOURCE -I. -pthread -ffp-contract=off -fopenmp-simd \
    $(patsubst -I%,-isystem %,$(call marked,c,$(LIBRARIES)))
REQUIRED_LIBS = $(call marked,l,$(LIBRARIES)) -lm -pthread

SOURCES := $(sort $(wildcard $(foreach top,kernel pipeline fit,$(top)/*.c $(top)/*/*.c $(top)/*/*/*.c $(top)/*/*/*/*.c)))
MAINS := $(filter pipeline/cli/% fit/cli/%,$(SOURCES))
PROGRAMS := $(addprefix $(BIN)/,$(basename $(notdir $(MAINS))))
LIBRARY := $(BUILD)/libwormcorr.a

REVISION := $(if $(wildcard .git),$(shell git rev-parse --short HEAD 2>/dev/null))
VERSION_TEXT := $(VERSION)$(if $(REVISION), ($(REVISION)))
# If git cannot tell the revision, as in another user's tree or on a node without git, keep the version
# that was built, so that nothing is recompiled.
BUILT_TEXT := $(file <$(BUILD)/version)
ifeq ($(if $(and $(IS_OURS),$(REVISION)),,$(firstword $(BUILT_TEXT))),$(VERSION))
VERSION_TEXT := $(BUILT_TEXT)
endif
VERSION_FLAG := -DWORMCORR_VERSION='"$(VERSION_TEXT)"'

## V: 1 shows every command
$(V).SILENT:
say = $(if $(V)$(findstring s,$(firstword -$(MAKEFLAGS))),,@echo '$1')

LINK = mkdir -p $(@D) && $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(REQUIRED_LIBS) $(LDLIBS)

.PHONY: all clean FORCE
all: $(PROGRAMS) ## build the programs into build/bin/

clean: ## remove build/; simulation data stay
	rm -rf $(BUILD)

$(BUILD)/%.o: %.c $(BUILD)/libraries
	$(call say,compiling $<)
	@mkdir -p $(@D)
	$(CC) $(REQUIRED_CFLAGS) $(WARNINGS) $(FILE_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(MAINS),$(SOURCES)))
	@rm -f $@
	$(AR) rcs $@ $^

$(foreach main,$(MAINS:.c=),$(eval $(BIN)/$(notdir $(main)): $(BUILD)/$(main).o $(LIBRARY) ; $$(LINK)))

$(BUILD)/pipeline/base/table.o: FILE_FLAGS = $(VERSION_FLAG)
$(BUILD)/pipeline/base/table.o: $(BUILD)/version
$(BUILD)/version: $(if $(subst <$(BUILT_TEXT)>,,<$(VERSION_TEXT)>),FORCE)
	@mkdir -p $(@D)
	@echo '$(VERSION_TEXT)' >$@

-include $(SOURCES:%.c=$(BUILD)/%.d)
