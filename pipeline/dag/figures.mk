# The report, and the figures of the paper arXiv:1602.09017.
# Each folder plots/figNN-name is one figure: plot.gp draws it,
# tables.mk makes the tables figNN.tables from the specs figNN.specs, caption.html describes it, and
# claims.awk tests what the paper says of it.

FIGURES := $(sort $(patsubst $(ROOT)/plots/%/plot.gp,%,$(wildcard $(ROOT)/plots/fig[0-9][0-9]-*/plot.gp)))
number = $(firstword $(subst -, ,$1))
NUMBERS := $(foreach figure,$(FIGURES),$(call number,$(figure)))
in_folders = $(sort $(wildcard $(FIGURES:%=$(ROOT)/plots/%/$1)))
tables_of = $($(call number,$1).tables:%=$(TABLES)/%.tsv)
include $(call in_folders,tables.mk)

NEEDED := $(sort $(foreach goal,$(patsubst figures,$(NUMBERS),$(MAKECMDGOALS)),$($(goal).specs)))
$(foreach spec,$(NEEDED),$(call expand,$(spec),$(ROOT)/runs/$(spec).run,$($(spec).keys)))

define figure_rules
$(call number,$1): $(call images,$1)
$(call tables_of,$1): $(filter-out %.gp %.html %/claims.awk,$(wildcard $(ROOT)/plots/$1/*))
$(call drawing,$1): $(ROOT)/plots/$1/plot.gp $(STYLE) $(call tables_of,$1)
	$$(DRAW) preset=$(PRESET) && $$(DONE)
endef
$(foreach figure,$(FIGURES),$(eval $(call figure_rules,$(figure))))

.PHONY: figures $(NUMBERS)
figures: $(call images,$(FIGURES)) $(OUT)/index.html

$(TABLES)/claims.tsv: $(SCRIPTS)/verdicts.awk $(call in_folders,claims.awk) \
        $(foreach figure,$(FIGURES),$(call tables_of,$(figure)))
	$(QUERY) $(addprefix -f ,$(filter %.awk,$^)) $(filter %.tsv,$^) $(INTO_TARGET)

REPORT := $(ROOT)/pipeline/report
files_of = $1:$($(call number,$1).tables):$($(call number,$1).specs);
$(OUT)/index.html: $(TABLES)/claims.tsv $(wildcard $(REPORT)/report.*) \
        $(call in_folders,caption.html) | $(call images,$(FIGURES))
	$(QUERY) -f $(REPORT)/report.awk -v root=$(ROOT) -v tables=$(TABLES) -v preset=$(PRESET) \
	    -v figures='$(foreach figure,$(FIGURES),$(call files_of,$(figure)))' $< $(INTO_TARGET)
