fig10.specs := disordered near-critical ordered
fig10.tables := fig10-masses fig10-averages

$(TABLES)/fig10-masses.tsv: $(fig10.specs:%=$(SPECS)/%.runs)
	$(EACH) worm-mass --estimator naive,improved $(INTO_TARGET)
$(TABLES)/fig10-averages.tsv: $(fig10.specs:%=$(SPECS)/%.runs)
	$(EACH) worm-mass --estimator naive,improved --show average $(INTO_TARGET)
