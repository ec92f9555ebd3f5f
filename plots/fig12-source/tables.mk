fig12.specs := source-scan
fig12.tables := fig12-points fig12-curves fig12-slopes

# The range of the scan's sources, as LOWEST:HIGHEST.
SOURCES = $$($(call cells,source,$(SPECS)/source-scan.tsv) | sort -g | sed -n '1p;$$p' | paste -sd :)

$(TABLES)/fig12-points.tsv: $(SPECS)/source-scan.runs
	$(EACH) worm-jack --observable condensate,susceptibility | \
	    $(call where,cell("estimator") == "improved") $(INTO_TARGET)
$(TABLES)/fig12-curves.tsv: $(SPECS)/source-scan.runs
	$(EACH) worm-reweight --source $(SOURCES):121 $(INTO_TARGET)
$(TABLES)/fig12-slopes.tsv: $(TABLES)/fig12-curves.tsv
	$(AWK) -f $(ROOT)/plots/fig12-source/rename.awk $(TABLES)/fig12-curves.tsv $(INTO_TARGET)
