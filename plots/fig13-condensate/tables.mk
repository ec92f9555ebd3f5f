fig13.specs := direct-condensate zero-source
fig13.tables := fig13-direct fig13-fits

$(TABLES)/fig13-direct.tsv: $(SPECS)/direct-condensate.runs
	$(EACH) worm-jack --observable condensate | $(call where,cell("estimator") == "improved") \
	    $(INTO_TARGET)
$(TABLES)/fig13-fits.tsv: $(SPECS)/zero-source.runs
	$(EACH) worm-cond | $(call where,cell("method") ~ /^fit/) $(INTO_TARGET)
