# The paper's figures. Each plots/figNN-name.gp is one, and draws the tables that figNN.tables names.

FIGURES := $(basename $(notdir $(sort $(wildcard $(ROOT)/plots/fig[0-9][0-9]-*.gp))))
number = $(firstword $(subst -, ,$1))
images = $(foreach name,$1,$(IMAGES)/$(name).pdf $(IMAGES)/$(name).png)

# For example:
#     fig11.tables := fig11-bessel
#     $(TABLES)/fig11-bessel.tsv: $(BIN)/worm-bessel | $(TABLES)
#     	@$< OPTIONS $(INTO_TARGET)

.PHONY: figures $(foreach figure,$(FIGURES),$(call number,$(figure)))
figures: $(call images,$(FIGURES))
$(foreach figure,$(FIGURES),$(eval $(call number,$(figure)): $(call images,$(figure))))

# A script also depends on the scripts that it loads or calls.
parts = $(addprefix $(ROOT)/plots/,$(shell sed -En "s/^ *(call|load) '([^']*)'.*/\2/p" $1))
tables = $(patsubst %,$(TABLES)/%.tsv,$($(call number,$1).tables))

$(IMAGES)/%.pdf $(IMAGES)/%.png: $(ROOT)/plots/%.gp $$(call parts,$(ROOT)/plots/$$*.gp) \
        $$(call tables,$$*) | $(TABLES) $(IMAGES)
	@echo 'drawing $(IMAGES)/$*.{pdf,png}'
	@$(SCRIPTS)/draw.sh $< $(TABLES) $(IMAGES)/$*.pdf
	@$(SCRIPTS)/draw.sh $< $(TABLES) $(IMAGES)/$*.png
