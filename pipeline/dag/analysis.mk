# `make analysis`: the user's spec or samples, to tables and plots called NAME-*.

ifeq ($(KIND),)
$(error analysis needs SPEC=file, a run spec or a table of samples)
endif

.PHONY: analysis
STEM := $(TABLES)/$(NAME)
PLOTS := $(ROOT)/plots/analysis

# A file that changes when the options or the samples do.
REQUEST := $(SPECS)/$(NAME).request
$(shell request="$$WORM_READ, $$WORM_FIT, $(if $(filter samples,$(KIND)),$$(cksum <$(FILE)))"; \
    [[ -e $(REQUEST) && $$(<$(REQUEST)) == "$$request" ]] || printf '%s\n' "$$request" >$(REQUEST))

FIT_TABLES := $(patsubst %,$(STEM)-%.tsv,masses windows effective curves)
OBSERVABLES := $(STEM)-observables.tsv
SHOW = $(patsubst masses,average,$(patsubst windows,scan,$(*:curves=curve)))

ifeq ($(KIND),samples)
analysis: $(OBSERVABLES) $(call images,$(NAME)-fits)
$(OBSERVABLES) $(FIT_TABLES): $(TOOLS)
RUN = $(BIN)/$1 $(FILE)
else
$(NAME).needs = $$WORM_FIT
$(call expand,$(NAME),$(FILE))
POINTS := $(SPECS)/$(NAME).tsv
KEYS := $(filter-out seed,$(shell sed -n 's/^. scanned://p' $(POINTS)))
CAN_FIT := $(if $(filter-out 1 2 3 4 5 6 7,$(shell $(call cells,nt,$(POINTS)))),yes)

# FIT may choose its own correlator or model in place of the usual three.
ifeq ($(filter --correlator% --model% --states%,$(value WORM_FIT)),)
CORRELATORS := charged radial angular
USUAL := --correlator charged,radial,angular --model exp2+const,cosh+const,cosh+const
endif

analysis: $(OBSERVABLES) $(call images,$(NAME)-correlators $(if $(KEYS),$(NAME)-scan) \
    $(if $(CAN_FIT),$(NAME)-fits))
$(OBSERVABLES): $(SPECS)/$(NAME).runs
$(FIT_TABLES): $(SPECS)/$(NAME).fitted.runs
RUN = $(EACH) $1

$(SPECS)/$(NAME).fitted.runs: $(SPECS)/$(NAME).runs
	$(AWK) -f $(SCRIPTS)/arguments.awk -v shortest=8 $(POINTS) $(INTO_TARGET)
endif

SHOW_WARNINGS = awk 'sub(/^\# warning/, "$@: warning") && ++count <= 3; \
    END { if (count > 3) print "$@: " count - 3 " more warnings at its head" }' $@ >&2

# Under `set -f` the shell only splits the options into words.
$(OBSERVABLES): $(REQUEST)
	set -f; $(call RUN,worm-jack) $$WORM_READ $(INTO_TARGET)
	$(SHOW_WARNINGS)

$(FIT_TABLES): $(STEM)-%.tsv: $(REQUEST)
	set -f; $(call RUN,worm-mass) $(USUAL) $$WORM_READ $$WORM_FIT --show $(SHOW) $(INTO_TARGET)
	$(if $(filter masses,$*),$(SHOW_WARNINGS))

DRAW_OWN = $(DRAW) name=$(NAME) kind=$(KIND) 'keys=$(KEYS)' fitted=$(CAN_FIT) \
    'correlators=$(CORRELATORS)' && $(DONE)
$(call drawing,$(NAME)-correlators): $(PLOTS)/correlators.gp $(PLOTS)/series.gp $(STYLE) $(OBSERVABLES)
	$(DRAW_OWN)
$(call drawing,$(NAME)-scan): $(PLOTS)/scan.gp $(PLOTS)/series.gp $(STYLE) $(OBSERVABLES) \
        $(if $(CAN_FIT),$(STEM)-masses.tsv)
	$(DRAW_OWN)
$(call drawing,$(NAME)-fits): $(PLOTS)/fits.gp $(PLOTS)/series.gp $(STYLE) $(FIT_TABLES)
	$(DRAW_OWN)
