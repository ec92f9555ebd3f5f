fig09.specs := ordered
fig09.tables := fig09-correlators fig09-masses fig09-windows fig09-same-window

$(TABLES)/fig09-correlators.tsv: $(SPECS)/ordered.runs
	$(EACH) $(CORRELATOR_FITS) --show curve $(INTO_TARGET)
$(TABLES)/fig09-masses.tsv: $(SPECS)/ordered.runs
	$(EACH) $(CORRELATOR_FITS) --show average $(INTO_TARGET)
$(TABLES)/fig09-windows.tsv: $(SPECS)/ordered.runs
	$(EACH) $(CORRELATOR_FITS) $(INTO_TARGET)
