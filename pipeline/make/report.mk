# The report: the paper's claims, tested on the figures' tables, and a page that shows it all.

REPORT := $(ROOT)/pipeline/report

figures: $(OUT)/index.html

$(TABLES)/claims.tsv: $(call tables,$(ALL_TABLES)) $(REPORT)/verdicts.awk $(REPORT)/claims.awk
	@$(QUERY) -f $(REPORT)/verdicts.awk -f $(REPORT)/claims.awk $(filter %.tsv,$^) $(INTO_TARGET)

# For report.awk: each figure with its tables and its specs.
files_of = $1:$($(call number,$1).tables):$($(call number,$1).specs);

$(OUT)/index.html: $(TABLES)/claims.tsv $(addprefix $(REPORT)/report.,awk css html) \
        | $(call images,$(FIGURES))
	@$(QUERY) -f $(REPORT)/report.awk -v template=$(REPORT)/report.html -v preset=$(PRESET) \
	    -v stylesheet=$(REPORT)/report.css -v folder=$(TABLES) \
	    -v figures='$(foreach figure,$(FIGURES),$(call files_of,$(figure)))' $< $(INTO_TARGET)
	@echo 'wrote $@'
