# The paper's figures. Each plots/figNN-name.gp is one, and draws the tables that figNN.tables
# names. The variable of a table's name holds the arguments of tabulate.sh that make it, from the
# runs of the specs in TABLE.specs or else figNN.specs.

fig03.specs := autocorrelation autocorrelation-lifted
fig03.tables := fig03-times fig03-sweeps fig03-worms
fig03-sweeps := worm-tau --observable energy
fig03-worms := worm-jack | $(KEEP)'observable=worms_per_sweep'
$(TABLES)/fig03-times.tsv: $(call tables,fig03-sweeps fig03-worms)
	@$(QUERY) -f $(SCRIPTS)/worm-units.awk $^ $(INTO_TARGET)

fig04.specs := worm-length
fig04.tables := fig04-lengths
fig04-lengths := worm-jack | $(KEEP)'observable=worm_length'

CORRELATOR_FITS := estimator=naive,improved \
    correlator:model=charged_connected:exp2+const,radial_connected:cosh+const,angular:cosh worm-mass

fig07.specs := disordered
fig07.tables := fig07-correlators fig07-masses fig07-windows
fig07-correlators := $(CORRELATOR_FITS) --show curve
fig07-masses := $(CORRELATOR_FITS) --show average
fig07-windows := $(CORRELATOR_FITS)

fig08.specs := correlator-error
fig08.tables := fig08-errors
fig08-errors := worm-jack | $(KEEP)'observable=radial t=nt/2'

fig09.specs := ordered
fig09.tables := fig09-correlators fig09-masses fig09-windows
fig09-correlators := $(fig07-correlators)
fig09-masses := $(fig07-masses)
fig09-windows := $(fig07-windows)

fig10.specs := disordered near-critical ordered
fig10.tables := fig10-masses fig10-averages
fig10-masses := estimator=naive,improved worm-mass
fig10-averages := $(fig10-masses) --show average

fig12.specs := source-scan
fig12.tables := fig12-points fig12-curves
fig12-points := worm-jack | $(KEEP)'observable=condensate,susceptibility estimator=improved'
fig12-curves = over=source worm-reweight --source $(call span,source,$(SPECS)/source-scan.tsv):121

fig13.specs := direct-condensate zero-source
fig13.tables := fig13-direct fig13-fits
fig13-direct.specs := direct-condensate
fig13-direct := worm-jack | $(KEEP)'observable=condensate estimator=improved'
fig13-fits.specs := zero-source
fig13-fits := worm-cond | $(KEEP)'method=fit_charged,fit_radial'

fig14.specs := zero-source zero-source-cold two-starts
fig14.tables := fig14-condensate fig14-density fig14-starts
fig14-condensate.specs := zero-source zero-source-cold
fig14-condensate := worm-cond | $(KEEP)'method=minimum_radial,fit_radial'
fig14-density.specs := zero-source-cold
fig14-density := worm-jack | $(KEEP)'observable=density'
fig14-starts.specs := two-starts
fig14-starts := $(fig14-density)

# $(call span,KEY,POINTS.tsv) is LOWEST:HIGHEST.
span = $(shell $(KEEP) -v only=$1 $2 | tr ' ' '\n' | sort -g | sed -n '1p;$$p' | paste -sd :)

FIGURES := $(basename $(notdir $(sort $(wildcard $(ROOT)/plots/fig[0-9][0-9]-*.gp))))
number = $(firstword $(subst -, ,$1))
NUMBERS := $(foreach figure,$(FIGURES),$(call number,$(figure)))
NEEDED := $(sort $(foreach goal,$(patsubst figures,$(NUMBERS),$(MAKECMDGOALS)),$($(goal).specs)))
$(foreach spec,$(NEEDED),$(call expand,$(spec),$(ROOT)/runs/$(spec).run,$($(spec).keys)))

.PHONY: figures $(NUMBERS)
figures: $(call images,$(FIGURES))
$(foreach figure,$(FIGURES),$(eval $(call number,$(figure)): $(call images,$(figure))))

ALL_TABLES := $(foreach number,$(NUMBERS),$($(number).tables))
TABULATED := $(foreach table,$(ALL_TABLES),$(if $(value $(table)),$(table)))
specs_of = $(or $($1.specs),$($(call number,$1).specs))

$(call tables,$(TABULATED)): $(TABLES)/%.tsv: \
        $$(call runs,$$(call specs_of,$$*)) $(SCRIPTS)/figures.mk | $(TABLES)
	@$(TABULATE) $($*) $(INTO_TARGET)

$(IMAGES)/fig%.pdf $(IMAGES)/fig%.png: $$(call plot,fig$$*) \
        $$(call tables,$$(fig$$(call number,$$*).tables)) | $(TABLES) $(IMAGES)
	@$(DRAW) preset=$(PRESET)
