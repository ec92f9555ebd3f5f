# `make analysis`: the user's spec or samples, to tables and plots called NAME-*.

ifeq ($(KIND),)
$(error analysis needs SPEC=file, a run spec or a table of samples)
endif

.PHONY: analysis
STEM := $(TABLES)/$(NAME)
PLOTS := $(ROOT)/plots/analysis

# A file that changes when the options or the samples do.
REQUEST := $(SPECS)/$(NAME).request
$(shell request="$$WORM_READ, $$WORM_FIT, $(if $(filter samples,$(KIND)),$$($(SCRIPTS)/input.sh sum))"; \
    [[ -e $(REQUEST) && $$(<$(REQUEST)) == "$$request" ]] || printf '%s\n' "$$request" >$(REQUEST))

FIT_TABLES := $(patsubst %,$(STEM)-%.tsv,masses windows effective curves)
OBSERVABLES := $(STEM)-observables.tsv
ifneq ($(value WORM_FIT),no)
CAN_FIT := yes
endif

ifeq ($(KIND),samples)
analysis: $(OBSERVABLES) $(call images,$(if $(CAN_FIT),$(NAME)-fits))
$(OBSERVABLES) $(FIT_TABLES): $(TOOLS)
RUN = $(SCRIPTS)/input.sh run $(BIN)/$1
else
$(NAME).needs = $$WORM_FIT
$(call expand,$(NAME),$(FILE))
POINTS := $(SPECS)/$(NAME).tsv
KEYS := $(filter-out seed,$(shell sed -n 's/^. scanned://p' $(POINTS)))
CAN_FIT := $(if $(filter-out 1 2 3 4 5 6 7,$(shell $(call cells,nt,$(POINTS)))),$(CAN_FIT))

least = $(shell $(call cells,$1,$(POINTS)) | sort -g | sed -n 1p)
most = $(shell $(call cells,$1,$(POINTS)) | sort -g | tail -n 1)
COMPONENTS := $(call least,components)
SOURCES := $(filter-out 0,$(call most,source) $(call most,neutral_source))

# The correlators that every point has.
CHANNELS := $(if $(filter 1,$(COMPONENTS)),radial,charged radial angular) \
    $(if $(filter-out 1 2,$(COMPONENTS)),neutral) $(if $(filter-out 1 2 3,$(COMPONENTS)),spectator) \
    $(if $(filter 0,$(call least,source) $(call least,neutral_source)),,mixed)

# $(call fits,CORRELATORS): the options that fit each with its usual model.
commas = $(shell tr ' ' , <<<'$(strip $1)')
fits = --correlator $(call commas,$1) \
    --model $(call commas,$(foreach name,$1,$(if $(filter charged%,$(name)),exp2,cosh)+const))

# FIT may choose its own correlator or model in place of the usual ones.
ifeq ($(filter --correlator% --model% --states%,$(value WORM_FIT)),)
CORRELATORS := $(if $(word 2,$(CHANNELS)),$(filter-out mixed,$(CHANNELS)))
USUAL := $(if $(CORRELATORS),$(call fits,$(CORRELATORS)))
endif

MOMENTA := $(shell seq $(call least,momenta))
MOVING := $(if $(filter-out 0,$(call least,mu) $(call most,mu) $(filter-out none,$(call most,charge))),charged,radial)

# Finite-size scaling needs a size and a coupling to vary, and no source.
SIZE := $(firstword $(filter ns nt,$(KEYS)))
COUPLING := $(if $(SOURCES),,$(firstword $(filter kappa lambda mu,$(KEYS))))

# A scan in the charge has levels. So has one in mu, unless it has a source or runs of release 1.0.0.
ifeq ($(call most,source) $(filter 1,$(COMPONENTS)),0 )
CHARGES := $(filter-out none,$(shell $(call cells,charge,$(POINTS))))
HAS_LEVELS := $(or $(CHARGES),$(and $(filter mu,$(KEYS)),\
    $(if $(shell grep -Ls '^. sectors ' $(DATA)/$(NAME).*run),,yes)))
endif

analysis: $(call images,$(if $(HAS_LEVELS),$(NAME)-levels) $(if $(and $(SIZE),$(COUPLING)),$(NAME)-scaling) \
    $(if $(and $(CAN_FIT),$(MOMENTA)),$(NAME)-dispersion))
analysis: $(OBSERVABLES) $(call images,$(NAME)-correlators $(if $(KEYS),$(NAME)-scan) \
    $(if $(CAN_FIT),$(NAME)-fits))
$(OBSERVABLES) $(STEM)-levels.tsv: $(SPECS)/$(NAME).runs
$(FIT_TABLES) $(STEM)-dispersion.tsv: $(SPECS)/$(NAME).fitted.runs
$(FIT_TABLES): private COST = $(shell $(call cells,nt,$(POINTS)) | awk '{ sum += $$1 } END { print 3 * sum }')
RUN = $(EACH) $1

$(SPECS)/$(NAME).fitted.runs: $(SPECS)/$(NAME).runs
	$(AWK) -f $(SCRIPTS)/arguments.awk -v shortest=8 $(POINTS) $(INTO_TARGET)
endif

show_warnings = awk 'sub(/^\# warning/, "$1: warning") && ++count <= 3; \
    END { if (count > 3) print "$1: " count - 3 " more warnings at its head" }' $1 >&2

# Under `set -f` the shell only splits the options into words.
$(OBSERVABLES): $(REQUEST)
	set -f; $(call RUN,worm-jack) $$WORM_READ $(INTO_TARGET)
	$(call show_warnings,$@)

$(STEM)-levels.tsv:
	$(EACH) worm-levels $(INTO_TARGET)
	$(call show_warnings,$@)

$(STEM)-dispersion.tsv: $(REQUEST)
	set -f; $(EACH) worm-mass $(call fits,$(MOVING) $(MOMENTA:%=$(MOVING)_p%)) --windows 32 $$WORM_READ \
	    --show average $(INTO_TARGET)

$(STEM)-crossings.tsv: $(PLOTS)/crossings.awk $(OBSERVABLES)
	$(call where,cell("t") == "NA") $(OBSERVABLES) | $(QUERY) -f $< -v size=$(SIZE) -v coupling=$(COUPLING) \
	    -v 'others=$(filter-out $(SIZE) $(COUPLING),$(KEYS))' $(INTO_TARGET)

# One pass makes all four tables. On a long lattice, neighbouring windows say much the same.
$(FIT_TABLES) &: $(REQUEST)
	set -f; $(call RUN,worm-mass) $(USUAL) --windows 32 $$WORM_READ $$WORM_FIT --show average \
	    --save "$$(realpath $(STEM))" >$(STEM).part || { rm -f $(STEM).part; exit 1; }
	mv $(STEM)-scan.tsv $(STEM)-windows.tsv
	mv $(STEM)-curve.tsv $(STEM)-curves.tsv
	rm $(STEM)-average.tsv
	mv $(STEM).part $(STEM)-masses.tsv && $(DONE)
	$(call show_warnings,$(STEM)-masses.tsv)

SHARED := $(PLOTS)/series.gp $(PLOTS)/channels.gp $(STYLE) $(OBSERVABLES)
DRAW_OWN = $(DRAW) name=$(NAME) kind=$(KIND) 'keys=$(KEYS)' fitted=$(CAN_FIT) \
    'correlators=$(CORRELATORS)' 'channels=$(CHANNELS)' size=$(SIZE) coupling=$(COUPLING) && $(DONE)
$(call drawing,$(NAME)-correlators): $(PLOTS)/correlators.gp $(SHARED)
	$(DRAW_OWN)
$(call drawing,$(NAME)-scan): $(PLOTS)/scan.gp $(SHARED) $(if $(CAN_FIT),$(STEM)-masses.tsv)
	$(DRAW_OWN)
$(call drawing,$(NAME)-fits): $(PLOTS)/fits.gp $(SHARED) $(FIT_TABLES)
	$(DRAW_OWN)
$(call drawing,$(NAME)-levels): $(PLOTS)/levels.gp $(SHARED) $(STEM)-levels.tsv
	$(DRAW_OWN)
$(call drawing,$(NAME)-dispersion): $(PLOTS)/dispersion.gp $(SHARED) $(STEM)-dispersion.tsv
	$(DRAW_OWN)
$(call drawing,$(NAME)-scaling): $(PLOTS)/scaling.gp $(SHARED) $(STEM)-crossings.tsv
	$(DRAW_OWN)
