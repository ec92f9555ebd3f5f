# The graph from specs to figures, which pipeline.mk starts:
#
#     runs/*.run -> OUT/specs -> OUT/data -> OUT/tables -> OUT/figures -> OUT/index.html

MAKEFLAGS += --no-builtin-rules
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
.SECONDEXPANSION:
unexport SPEC READ FIT
export LC_ALL := C

SCRIPTS := $(ROOT)/pipeline/make
SPECS := $(OUT)/specs
DATA := $(OUT)/data
TABLES := $(OUT)/tables
IMAGES := $(OUT)/figures

$(SPECS) $(DATA) $(TABLES) $(IMAGES):
	@mkdir -p $@

# Ends a command, whose output then becomes the target whole or not at all.
INTO_TARGET = >$@.part && mv $@.part $@ || { rm -f $@.part; exit 1; }

# Start awk programs that read tables row by row, and whole.
AWK := awk -f $(SCRIPTS)/table.awk
QUERY := $(AWK) -f $(SCRIPTS)/query.awk
AWK_FILES := $(wildcard $(SCRIPTS)/*.awk)
TOOLS := $(wildcard $(BIN)/worm-*)

# $(call runs,SPEC...) are the prerequisites of a table that TABULATE makes from those specs' runs.
runs = $(foreach spec,$1,$(SPECS)/$(spec).tsv $($(spec).runs)) $(TOOLS) $(SCRIPTS)/tabulate.sh \
    $(AWK_FILES)
TABULATE = $(SCRIPTS)/tabulate.sh $(BIN) $(DATA) $(filter $(SPECS)/%.tsv,$^)
KEEP := $(AWK) -f $(SCRIPTS)/select.awk -v where=

# $(call plot,NAME) is a plot script with the scripts that it loads or calls.
plot = $(addprefix $(ROOT)/plots/,$1.gp \
    $(shell sed -En "s/.*(call|load) '([^']*[.]gp)'.*/\2/p" $(ROOT)/plots/$1.gp))
tables = $(1:%=$(TABLES)/%.tsv)
images = $(foreach name,$1,$(IMAGES)/$(name).pdf $(IMAGES)/$(name).png)

# The targets of a rule that draws both images at once, which only a pattern rule can say.
drawing = %/$1.pdf %/$1.png
DRAW = $(SCRIPTS)/draw.sh $< $(TABLES) $(basename $@)

# $(call expand,NAME,SPEC,KEYS) makes targets of the points of a spec, with KEYS overriding its own,
# and lists them in NAME.runs. Each stage expands the specs that its goals need.
EXPAND := $(SCRIPTS)/expand.sh
EXPANDED :=
require = $(if $(shell $1 && echo done),,$(error $2))
expand = $(call require,$(EXPAND) points $(BIN) $(SPECS)/$1 $2 $3,cannot expand the spec $1) \
    $(eval include $(SPECS)/$1.mk) $(eval EXPANDED += $1)

include $(ROOT)/runs/presets/$(PRESET).mk
include $(SCRIPTS)/bessel.mk $(SCRIPTS)/figures.mk $(SCRIPTS)/report.mk
ifneq ($(filter analysis compare,$(MAKECMDGOALS)),)
include $(patsubst %,$(SCRIPTS)/%.mk,input $(sort $(filter analysis compare,$(MAKECMDGOALS))))
endif
include $(SCRIPTS)/simulate.mk
