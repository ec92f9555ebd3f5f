# The way into the pipeline. The Makefile includes this file, and it also runs alone, in any folder:
#
#     make -f ROOT/pipeline/make/pipeline.mk ROOT=... BIN=... figures
#
# The graph itself is dag.mk, in a make of its own, because only built programs can expand the specs.

ROOT ?= .
PRESET = default
OUT = results/$(PRESET)
JOBS = $(shell nproc)

FIGURES := $(basename $(notdir $(sort $(wildcard $(ROOT)/plots/fig[0-9][0-9]-*.gp))))
FIGURE_GOALS := $(foreach figure,$(FIGURES),$(firstword $(subst -, ,$(figure))))
PIPELINE_GOALS := figures $(FIGURE_GOALS)

.PHONY: $(PIPELINE_GOALS) dag
figures: ## draw every figure and the report; PRESET=quick|default|paper, OUT=folder
fig07: ## draw one figure, from fig01 to fig15, with only the runs that it needs

# All goals go to one make, so that no two work on the same run.
$(PIPELINE_GOALS): dag
	@:

dag: $(PROGRAMS)
	@$(MAKE) --no-print-directory -f $(ROOT)/pipeline/make/dag.mk \
	    $(if $(filter -j%,$(MAKEFLAGS)),,-j $(JOBS)) ROOT=$(ROOT) BIN=$(BIN) OUT=$(OUT) \
	    PRESET=$(PRESET) $(or $(filter $(PIPELINE_GOALS),$(MAKECMDGOALS)),figures)

-include $(ROOT)/pipeline/make/slurm.mk
