# `make analysis`: the user's spec or samples, to tables and plots called NAME-*.

ifeq ($(KIND),)
$(error analysis needs SPEC=file, a run spec or a table of samples)
endif

.PHONY: analysis FORCE
STEM := $(TABLES)/$(NAME)

# A file that changes when the options or the samples do.
REQUEST := $(SPECS)/$(NAME).request
$(REQUEST): FORCE | $(SPECS)
	@request="$$WORM_READ, $$WORM_FIT, $(if $(filter samples,$(KIND)),$$(cksum <$(FILE)))"; \
	[[ -e $@ && $$(<$@) == "$$request" ]] || printf '%s\n' "$$request" >$@

# The arguments of each table's tool. Under `set -f` the shell only splits the options into words.
analysis.observables := worm-jack $$WORM_READ
analysis.masses := worm-mass $$WORM_READ $$WORM_FIT --show average
analysis.windows := worm-mass $$WORM_READ $$WORM_FIT --show scan
analysis.effective := worm-mass $$WORM_READ $$WORM_FIT --show effective
analysis.curves := worm-mass $$WORM_READ $$WORM_FIT --show curve
FITS := masses windows effective curves
FIT_TABLES := $(FITS:%=$(STEM)-%.tsv)
OBSERVABLES := $(STEM)-observables.tsv

ifeq ($(KIND),samples)
analysis: $(OBSERVABLES) $(call images,$(NAME)-fits)

$(OBSERVABLES) $(FIT_TABLES): $(STEM)-%.tsv: $(REQUEST) $(TOOLS) | $(TABLES)
	@set -f; $(BIN)/$(analysis.$*) $(FILE) $(INTO_TARGET)
else
$(call expand,$(NAME),$(FILE))
POINTS := $(SPECS)/$(NAME).tsv

KEYS := $(filter-out seed,$(shell sed -n 's/^. scanned://p' $(POINTS)))
CAN_FIT := $(shell $(KEEP)'nt>7' -v only=nt $(POINTS))

# FIT may choose one correlator or model in place of the usual three.
CHOICES := $(filter --correlator% --model% --states%,$(value WORM_FIT))
CORRELATORS := $(if $(CHOICES),,charged radial angular)
USUAL := correlator:model=charged:exp2+const,radial:cosh+const,angular:cosh+const

analysis: $(OBSERVABLES) $(call images,$(NAME)-correlators $(if $(KEYS),$(NAME)-scan) \
    $(if $(CAN_FIT),$(NAME)-fits))

$(OBSERVABLES) $(FIT_TABLES): $(STEM)-%.tsv: $(REQUEST) $(call runs,$(NAME)) | $(TABLES)
	@set -f; $(TABULATE) $(if $(filter $*,$(FITS)),'where=nt>7' $(if $(CORRELATORS),$(USUAL))) \
	    $(analysis.$*) $(INTO_TARGET)
	@[[ $* != masses && $* != observables ]] || \
	    awk 'sub(/^# warning/, "$@: warning") && ++count <= 3; \
	    END { if (count > 3) print "$@: " count - 3 " more warnings at its head" }' $@ >&2
endif

$(call drawing,$(NAME)-correlators): $(call plot,analysis-correlators) $(OBSERVABLES) | $(IMAGES)
	@$(DRAW) name=$(NAME) 'keys=$(KEYS)'

$(call drawing,$(NAME)-scan): $(call plot,analysis-scan) $(OBSERVABLES) \
        $(if $(CAN_FIT),$(STEM)-masses.tsv) | $(IMAGES)
	@$(DRAW) name=$(NAME) 'keys=$(KEYS)' 'fitted=$(CAN_FIT)' 'correlators=$(CORRELATORS)'

$(call drawing,$(NAME)-fits): $(call plot,analysis-fits) $(FIT_TABLES) | $(IMAGES)
	@$(DRAW) name=$(NAME) 'keys=$(KEYS)' kind=$(KIND) 'correlators=$(CORRELATORS)'
