fig03.specs := autocorrelation autocorrelation-lifted
fig03.tables := fig03-times fig03-sweeps fig03-worms

$(TABLES)/fig03-sweeps.tsv: $(SPECS)/autocorrelation.runs $(SPECS)/autocorrelation-lifted.runs
	$(EACH) worm-tau --observable energy $(INTO_TARGET)
$(TABLES)/fig03-worms.tsv: $(SPECS)/autocorrelation.runs $(SPECS)/autocorrelation-lifted.runs
	$(EACH) worm-jack --observable worms_per_sweep $(INTO_TARGET)
$(TABLES)/fig03-times.tsv: $(TABLES)/fig03-sweeps.tsv $(TABLES)/fig03-worms.tsv
	$(QUERY) -f $(ROOT)/plots/fig03-autocorrelation/worm-units.awk $(filter %.tsv,$^) $(INTO_TARGET)
