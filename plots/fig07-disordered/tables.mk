fig07.specs := disordered
fig07.tables := fig07-correlators fig07-masses fig07-windows fig07-same-window

CORRELATOR_FITS := worm-mass --estimator naive,improved \
    --correlator charged_connected,radial_connected,angular --model exp2+const,cosh+const,cosh

$(TABLES)/fig07-correlators.tsv: $(SPECS)/disordered.runs
	$(EACH) $(CORRELATOR_FITS) --show curve $(INTO_TARGET)
$(TABLES)/fig07-masses.tsv: $(SPECS)/disordered.runs
	$(EACH) $(CORRELATOR_FITS) --show average $(INTO_TARGET)
$(TABLES)/fig07-windows.tsv: $(SPECS)/disordered.runs
	$(EACH) $(CORRELATOR_FITS) $(INTO_TARGET)
$(TABLES)/%-same-window.tsv: $(ROOT)/plots/fig07-disordered/same-window.awk $(TABLES)/%-windows.tsv
	$(QUERY) -f $< $(TABLES)/$*-windows.tsv $(INTO_TARGET)
