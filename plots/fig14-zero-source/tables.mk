fig14.specs := zero-source zero-source-cold two-starts
fig14.tables := fig14-condensate fig14-density fig14-starts

$(TABLES)/fig14-condensate.tsv: $(SPECS)/zero-source.runs $(SPECS)/zero-source-cold.runs
	$(EACH) worm-cond | $(call where,cell("method") ~ /radial/) $(INTO_TARGET)
$(TABLES)/fig14-density.tsv: $(SPECS)/zero-source-cold.runs
	$(EACH) worm-jack --observable density $(INTO_TARGET)
$(TABLES)/fig14-starts.tsv: $(SPECS)/two-starts.runs
	$(EACH) worm-jack --observable density $(INTO_TARGET)
