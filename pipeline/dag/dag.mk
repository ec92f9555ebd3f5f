# The graph from specs to figures, which pipeline.mk starts:
#
#     runs/*.run -> OUT/specs -> OUT/data -> OUT/tables -> OUT/figures -> OUT/index.html

MAKEFLAGS += --no-builtin-rules
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
$(V).SILENT:
unexport SPEC READ FIT EXTEND UNTIL
# make's jobs fill the cores already, so OpenBLAS should start no threads of its own.
export OPENBLAS_NUM_THREADS ?= 1

SCRIPTS := $(ROOT)/pipeline/dag
SPECS := $(OUT)/specs
DATA := $(OUT)/data
TABLES := $(OUT)/tables
IMAGES := $(OUT)/figures
$(shell mkdir -p $(SPECS) $(DATA) $(TABLES) $(IMAGES))

# DONE ends a recipe, and advances the progress by the target's COST, a rough time in milliseconds.
COST = 500
DONE = $(SCRIPTS)/progress.sh step $(OUT) $@ $(COST)

# Put after a command, $(call into,FILE) writes its output to FILE, whole or not at all.
into = >$1.part && mv $1.part $1 && $(DONE) || { rm -f $1.part; exit 1; }
INTO_TARGET = $(call into,$@)

# Starts an awk program that reads a table row by row.
AWK := awk -f $(SCRIPTS)/table.awk
# Starts an awk program that can look up rows in several whole tables.
QUERY := $(AWK) -v statuses="$$($(BIN)/worm-spec --statuses)" -f $(SCRIPTS)/query.awk
# $(call where,CONDITION) is a filter that keeps the rows which meet an awk condition.
where = $(AWK) -f <(echo '!is_row || ($1)')
# $(call cells,COLUMN,TABLE) prints one column of a table.
cells = $(AWK) -f <(echo 'is_row { print cell("$1") }') $2

# Put before a command that prints a table, this shows its warnings and adds them as # lines.
WITH_WARNINGS := $(SCRIPTS)/warnings.sh table $(OUT)

# Put before a tool, this runs it with --each on the runs that the prerequisites SPECS/NAME.runs list.
EACH = $(WITH_WARNINGS) $(SCRIPTS)/runs.sh each $(BIN) $(DATA) '$(filter %.runs,$^)'
TOOLS := $(wildcard $(BIN)/worm-* $(SCRIPTS)/warnings.sh $(SCRIPTS)/table.awk $(SCRIPTS)/query.awk)

# $(call images,NAME...) is the PDF and the PNG of each figure.
images = $(foreach name,$1,$(IMAGES)/$(name).pdf $(IMAGES)/$(name).png)
# The same two files as patterns, by which make knows that one recipe draws both.
drawing = %/$1.pdf %/$1.png
STYLE := $(wildcard $(ROOT)/plots/style/*.gp)
DRAW = $(SCRIPTS)/draw.sh $(ROOT) $(BIN) $< '$(filter %.tsv,$^)' $(basename $@)

# $(call expand,NAME,SPEC,KEYS) adds a target to RUNS for each point of a spec, with KEYS overriding the
# spec's. A stored run is redone if it lacks a measurement that the variable NAME.needs lists.
expand = $(if $(shell $(SCRIPTS)/runs.sh expand $(BIN) $(OUT) $1 "$($1.needs)" $2 $3 && echo done),\
    $(eval include $(SPECS)/$1.mk),$(error cannot expand the spec $1))
RUNS :=

OWN_GOALS := $(sort $(filter analysis compare,$(MAKECMDGOALS)))
# The KIND of the user's SPEC (spec or samples), and a NAME for it that is safe in make.
INPUT := $(if $(and $(OWN_GOALS),$(value WORM_INPUT)),\
    $(or $(shell $(SCRIPTS)/input.sh kind $(ROOT)/runs $(BIN)),$(error cannot read SPEC)))
KIND := $(word 1,$(INPUT))
NAME := $(word 2,$(INPUT))
# Shell text for the path of SPEC, which stays in the environment as it may hold any character. The ./
# keeps it from passing for an option.
FILE := "$$([[ $$WORM_INPUT == /* ]] || printf ./)$$WORM_INPUT"

include $(ROOT)/runs/presets/$(PRESET).mk $(SCRIPTS)/figures.mk $(OWN_GOALS:%=$(SCRIPTS)/%.mk)
$(if $(RUNS),$(shell $(SCRIPTS)/runs.sh fingerprints $(BIN) $(OUT)))
$(if $(RUNS.kept),$(info kept $(words $(RUNS.kept)) of $(words $(RUNS)) runs from another release, though a \
    fresh run would differ; to redo one, delete it from $(DATA)))
$(if $(and $(RUNS.shorter),$(filter no,$(WORM_EXTEND))),$(info EXTEND=yes would go on from the end of \
    $(words $(RUNS.shorter)) of $(words $(RUNS)) runs whose sweeps have risen; without it they start afresh))

include $(SCRIPTS)/slurm.mk
JOBS = $(or $(patsubst -j%,%,$(filter -j%,$(MAKEFLAGS))),$(words $(RUNS)))
# The cores that all runs share. With LAUNCH, as under Slurm, this machine's cores are no limit.
CORES = $(if $(LAUNCH),$(JOBS),$(shell n=$$($(BIN)/worm-sim --cores); echo $$((n < $(JOBS) ? n : $(JOBS)))))
# The threads of each run: one, unless there are fewer runs than cores.
THREADS = $(if $(LAUNCH),1,$(shell n=$$(($(CORES) / $(words $(RUNS)))); echo $$((n > 1 ? n : 1))))

# Sends the messages of parallel runs through warnings.sh. A lone run prints its own, with its progress.
MESSAGES = $(if $(word 2,$(RUNS)),2> >(exec $(SCRIPTS)/warnings.sh follow $(OUT)))

.PHONY: FORCE
.PRECIOUS: $(RUNS)
# $(call SIMULATE,SPEC,OPTIONS) runs worm-sim. SPEC is the one stored with the run, and not today's: a
# checkpoint from another release may have other values for the automatic keys.
SIMULATE = exec $(LAUNCH) $(BIN)/worm-sim $1 -o $@ -j $(THREADS) --timing $*.time $2 \
    $${WORM_UNTIL:+"--until=$$WORM_UNTIL"} $(MESSAGES)
$(RUNS): %.h5:
	$(SCRIPTS)/runs.sh supersede $* $|
ifeq ($(WORM_EXTEND),yes)
	[[ -e $@ ]] || $(call SIMULATE,$*.run); $(call SIMULATE,$@,"$$(grep '^sweeps ' $|)" --extend)
	$(SCRIPTS)/runs.sh extended $* $|
else
	[[ -e $@ ]] || $(call SIMULATE,$*.run)
endif
	$(DONE) $(CORES)
$(RUNS): private COST = $(or $($|.cost),0)

$(SPECS)/%.runs: $(SPECS)/%.tsv $(TOOLS)
	$(AWK) -f $(SCRIPTS)/arguments.awk $< $(INTO_TARGET)
$(SPECS)/%.runs: private COST = 10
