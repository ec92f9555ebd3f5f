# The way into the pipeline. The Makefile includes this file, and it also runs alone, in any folder:
#
#     make -f ROOT/pipeline/dag/pipeline.mk ROOT=... BIN=... figures
#
# The graph itself is dag.mk, in a make of its own, because only built programs can expand the
# specs.

ROOT ?= .

## PRESET: the statistics of the figures: quick, default or paper
PRESET = default
## OUT: the folder for data, tables and figures; results/PRESET by default
OUT = results/$(PRESET)

## READ, FIT: options of `make analysis` for reading a table, and for worm-mass; FIT=no skips the fits
# SPEC, READ and FIT reach the scripts as plain text, through the environment; make never expands them.
unexport SPEC READ FIT OUT PRESET
as_typed = $(if $(filter command,$(origin $1)),$(value $1))
export WORM_INPUT := $(call as_typed,SPEC)
export WORM_READ := $(call as_typed,READ)
export WORM_FIT := $(call as_typed,FIT)

## EXTEND: yes lets a stored run whose sweeps alone have risen go on from its end
## UNTIL: for `make analysis`, extends each run until an observable is so precise, as in chi=0.002
unexport EXTEND UNTIL
export WORM_UNTIL := $(call as_typed,UNTIL)
export WORM_EXTEND := $(if $(WORM_UNTIL),yes,$(or $(call as_typed,EXTEND),no))

include $(ROOT)/pipeline/dag/slurm.mk

# Characters that OUT, PRESET, ROOT and BIN may not hold, since make cannot have them in a target's name.
UNSAFE := ' " ` $$ \ \# % : ; , = ( ) * ? [ ] { } < > | & !
is_unsafe = $(strip $(filter-out 1,$(words x$1x)) $(if $1,,empty) $(filter -% ~%,$1) \
    $(foreach character,$(UNSAFE),$(findstring $(character),$1)))
check_name = $(if $(call is_unsafe,$2),$(error $1="$2": make cannot carry a name that is empty, \
    starts with - or ~, or has a space or any of $(UNSAFE)))
PRESETS = $(basename $(notdir $(sort $(wildcard $(ROOT)/runs/presets/*.mk))))

FIGURE_GOALS := $(foreach script,$(wildcard $(ROOT)/plots/fig[0-9][0-9]-*/plot.gp),\
    $(firstword $(subst -, ,$(notdir $(script:/plot.gp=)))))
PIPELINE_GOALS := figures $(FIGURE_GOALS) analysis compare

.PHONY: $(PIPELINE_GOALS) dag
figures: ## draw every figure and the report
fig07: ## draw one figure, by its number, with only the runs that it needs
analysis: ## turn SPEC=file, a run spec or a table of samples, into tables and plots
compare: ## compare naive and improved estimators on both algorithms [SPEC=file]

# All goals go to one inner make, so that no two makes work on the same run.
$(PIPELINE_GOALS): dag
	@:

# The arguments of the inner make. worm-sim counts the cores, since nproc obeys OMP_NUM_THREADS and
# ignores cgroups. With UNTIL, -k lets the other points go on when one cannot reach the precision.
DAG = --no-print-directory -f $(ROOT)/pipeline/dag/dag.mk \
    $(if $(filter -j%,$(MAKEFLAGS)),,-j "$$($(BIN)/worm-sim --cores)") \
    $(if $(WORM_UNTIL),-k) ROOT=$(ROOT) BIN=$(BIN) OUT=$(OUT) PRESET=$(PRESET) \
    $(or $(filter $(PIPELINE_GOALS),$(MAKECMDGOALS)),figures)

# The scripts need the C locale to sort and print numbers. It is set in this outer make because before
# make 4.4 $(shell) sees only the environment that its make started with.
dag: export LC_ALL := C
# Checks the settings, then runs dag.mk twice: with -n for the forecast of progress.sh, and in earnest.
# Under -k a missing gnuplot is no error yet, so that the tables are still made.
dag: $(PROGRAMS)
	$(foreach name,PRESET OUT ROOT BIN,\
	    $(call check_name,$(name),$(or $(call as_typed,$(name)),$($(name)))))
	$(if $(filter $(PRESET),$(PRESETS)),,$(error PRESET=$(PRESET) is not one of: $(PRESETS)))
	$(if $(filter-out yes no,$(WORM_EXTEND))$(word 2,$(WORM_EXTEND)),$(error EXTEND must be yes or no))
	$(if $(and $(WORM_UNTIL),$(filter-out analysis,$(filter $(PIPELINE_GOALS),$(or $(MAKECMDGOALS),figures)))),\
	    $(error UNTIL is for make analysis))
	@$(ROOT)/pipeline/dag/draw.sh check $(if $(findstring k,$(firstword -$(MAKEFLAGS))),|| true)
	@WORM_FORECAST=yes $(MAKE) -n $(DAG) 2>/dev/null | $(ROOT)/pipeline/dag/progress.sh start $(OUT)
	@exec $(MAKE) $(DAG)
	@$(ROOT)/pipeline/dag/warnings.sh summarise $(OUT)
