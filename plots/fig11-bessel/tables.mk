fig11.tables := fig11-bessel

# The volumes are 8 x 8 x 24, 64, 128 and 256.
$(TABLES)/fig11-bessel.tsv: $(BIN)/worm-bessel
	$< 1536 4096 8192 16384 --source 1e-6:1e-1:201 $(INTO_TARGET)
