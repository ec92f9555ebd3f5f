fig04.specs := worm-length
fig04.tables := fig04-lengths

$(TABLES)/fig04-lengths.tsv: $(SPECS)/worm-length.runs
	$(EACH) worm-jack --observable worm_length $(INTO_TARGET)
