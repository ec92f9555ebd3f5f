fig08.specs := correlator-error
fig08.tables := fig08-errors

$(TABLES)/fig08-errors.tsv: $(SPECS)/correlator-error.runs
	$(EACH) worm-jack --observable radial | $(call where,cell("t") == int(cell("nt") / 2)) \
	    $(INTO_TARGET)
