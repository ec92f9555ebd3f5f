# `make analysis`: the user's spec or samples, to tables and plots called NAME-*.

ifeq ($(KIND),)
$(error analysis needs SPEC=file, a run spec or a table of samples)
endif

.PHONY: analysis
STEM := $(TABLES)/$(NAME)
PLOTS := $(ROOT)/plots/analysis

# REQUEST is a file that is rewritten whenever READ, FIT or the samples change. Tables depend on it.
REQUEST := $(SPECS)/$(NAME).request
$(shell request="$$WORM_READ, $$WORM_FIT, $(if $(filter samples,$(KIND)),$$($(SCRIPTS)/input.sh sum))"; \
    [[ -e $(REQUEST) && $$(<$(REQUEST)) == "$$request" ]] || printf '%s\n' "$$request" >$(REQUEST))

FIT_TABLES := $(patsubst %,$(STEM)-%.tsv,masses windows effective curves)
SCALING_TABLES := $(patsubst %,$(STEM)-%.tsv,scaling crossings collapse)
OBSERVABLES := $(STEM)-observables.tsv
ifneq ($(value WORM_FIT),no)
CAN_FIT := yes
endif

# The analyses that suit these runs, as words NAME=WORD,WORD...; analysis_plan.h explains each NAME.
RUN_KEYS := $(if $(filter samples,$(KIND)),$(shell $(SCRIPTS)/input.sh keys $(BIN)),$(FILE))
ANALYSES := $(if $(RUN_KEYS),$(shell $(BIN)/worm-spec --analyses -- $(RUN_KEYS) 2>/dev/null))
listed = $(patsubst $1=%,%,$(filter $1=%,$(ANALYSES)))

# $(call usual,OPTIONS) gives these default options of worm-mass, unless the user's FIT picks a fit.
usual = $(if $(filter --correlator% --model% --states%,$(value WORM_FIT)),,$1)

ifeq ($(KIND),samples)
# A lone run file, like a table of samples, gets one fit: that of the radial correlator.
USUAL := $(call usual,$(addprefix --model=,$(call listed,radial_model)))
analysis: $(OBSERVABLES) $(call images,$(if $(ANALYSES),$(NAME)-correlators) $(if $(CAN_FIT),$(NAME)-fits))
$(OBSERVABLES) $(FIT_TABLES): $(TOOLS)
RUN = $(WITH_WARNINGS) $(SCRIPTS)/input.sh run $(BIN)/$1
else
$(NAME).needs = $$WORM_FIT
$(call expand,$(NAME),$(FILE))
POINTS := $(SPECS)/$(NAME).tsv
KEYS := $(filter-out seed,$(shell sed -n 's/^. scanned://p' $(POINTS)))
CAN_FIT := $(if $(shell $(call cells,nt,$(POINTS)) | awk '$$1 >= $(call listed,shortest)'),$(CAN_FIT))
USUAL := $(call usual,--correlator $(call listed,correlators) --model $(call listed,models))

# Energy levels need the sums by charge, `sectors`, which runs of release 1.0.0 lack.
HAS_LEVELS := $(and $(call listed,levels),$(if $(shell grep -Ls '^. sectors ' $(DATA)/$(NAME).*run),,yes))

analysis: $(call images,$(if $(HAS_LEVELS),$(NAME)-levels) $(if $(call listed,scaling),$(NAME)-scaling) \
    $(if $(and $(CAN_FIT),$(call listed,moving)),$(NAME)-dispersion))
analysis: $(if $(call listed,pooled),$(STEM)-binder.tsv)
analysis: $(OBSERVABLES) $(call images,$(NAME)-correlators $(if $(KEYS),$(NAME)-scan) \
    $(if $(CAN_FIT),$(NAME)-fits))
	$(if $(call listed,scaling),sed '/^#/d' $(STEM)-scaling.tsv | $(BIN)/worm-show)
$(OBSERVABLES) $(SCALING_TABLES) $(STEM)-levels.tsv $(STEM)-binder.tsv: $(SPECS)/$(NAME).runs
$(FIT_TABLES) $(STEM)-dispersion.tsv: $(SPECS)/$(NAME).fitted.runs
# COST, for the forecast of the run time: fits take roughly 3 ms for each time slice of each run.
$(FIT_TABLES): private COST = $(shell $(call cells,nt,$(POINTS)) | awk '{ sum += $$1 } END { print 3 * sum }')
RUN = $(EACH) $1

$(SPECS)/$(NAME).fitted.runs: $(SPECS)/$(NAME).runs
	$(AWK) -f $(SCRIPTS)/arguments.awk -v shortest=$(call listed,shortest) $(POINTS) $(INTO_TARGET)
endif

# Put before a command, this replaces the arguments @READ and @FIT by the words of READ and FIT.
WITH_OPTIONS := $(SCRIPTS)/input.sh options

$(OBSERVABLES): $(REQUEST)
	$(WITH_OPTIONS) $(call RUN,worm-jack) @READ $(INTO_TARGET)

$(STEM)-binder.tsv: $(REQUEST)
	$(WITH_OPTIONS) $(EACH) worm-jack @READ --observable binder $(INTO_TARGET)

$(STEM)-levels.tsv:
	$(EACH) worm-levels $(INTO_TARGET)

$(STEM)-dispersion.tsv: $(REQUEST)
	$(WITH_OPTIONS) $(EACH) worm-mass --correlator $(call listed,moving) --model $(call listed,moving_models) \
	    --windows 32 @READ --show average $(INTO_TARGET)

$(STEM)-scaling.tsv: $(REQUEST)
	$(WITH_OPTIONS) $(EACH) worm-scaling @READ $(INTO_TARGET)

$(STEM)-crossings.tsv $(STEM)-collapse.tsv: $(STEM)-%.tsv: $(REQUEST)
	$(WITH_OPTIONS) $(EACH) worm-scaling @READ --show $* $(INTO_TARGET)

# One call of worm-mass makes all four tables. It tries at most 32 fit ranges (windows), since on a long
# lattice neighbouring ones give nearly the same mass.
$(FIT_TABLES) &: $(REQUEST)
	$(WITH_OPTIONS) $(call RUN,worm-mass) $(USUAL) --windows 32 @READ @FIT --show average \
	    --save "$$(realpath $(STEM))" $(call into,$(STEM)-masses.tsv)
	mv $(STEM)-scan.tsv $(STEM)-windows.tsv
	mv $(STEM)-curve.tsv $(STEM)-curves.tsv
	rm $(STEM)-average.tsv

# Each script in PLOTS draws one plot, from the observables and from the further tables listed here.
$(call images,$(NAME)-%): $(PLOTS)/%.gp $(PLOTS)/series.gp $(STYLE) $(OBSERVABLES)
	$(DRAW) name=$(NAME) 'keys=$(KEYS)' fitted=$(CAN_FIT) channels= oscillates= $(ANALYSES) && $(DONE)
$(call images,$(NAME)-scan): $(if $(CAN_FIT),$(STEM)-masses.tsv)
$(call images,$(NAME)-fits): $(FIT_TABLES)
$(call images,$(NAME)-levels): $(STEM)-levels.tsv
$(call images,$(NAME)-dispersion): $(STEM)-dispersion.tsv
$(call images,$(NAME)-scaling): $(SCALING_TABLES)
