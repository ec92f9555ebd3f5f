fig13.specs := direct-condensate zero-source
fig13.tables := fig13-direct fig13-fits fig13-curves fig13-tied
zero-source.needs := sectors

CURVES := worm-reweight --straighten 8 --tmin 8

$(TABLES)/fig13-direct.tsv: $(SPECS)/direct-condensate.runs
	$(EACH) worm-jack --observable condensate | $(call where,cell("estimator") == "improved") \
	    $(INTO_TARGET)
$(TABLES)/fig13-fits.tsv: $(SPECS)/zero-source.runs
	$(EACH) worm-cond | $(call where,cell("method") ~ /^fit/) $(INTO_TARGET)
$(TABLES)/fig13-curves.tsv: $(SPECS)/zero-source.runs
	$(EACH) $(CURVES) --mu 0.7:1.2:1001 $(INTO_TARGET)
$(TABLES)/fig13-tied.tsv: $(SPECS)/zero-source.runs
	$(EACH) $(CURVES) --mu 0.7:1.2:501 --model tied+const $(INTO_TARGET)
