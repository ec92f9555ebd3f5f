fig14.specs := zero-source zero-source-cold two-starts
fig14.tables := fig14-condensate fig14-density fig14-starts fig14-warm fig14-cold fig14-plain fig14-levels
zero-source-cold.needs := sectors

# Drops column 10, the `charge` that a run searched for. These tables list a run by the mu that it
# found.
WITHOUT_CHARGE := cut --complement -f 10

$(TABLES)/fig14-condensate.tsv: $(SPECS)/zero-source.runs $(SPECS)/zero-source-cold.runs
	$(EACH) worm-cond | $(call where,cell("method") ~ /radial/) | $(WITHOUT_CHARGE) $(INTO_TARGET)
$(TABLES)/fig14-density.tsv: $(SPECS)/zero-source-cold.runs
	$(EACH) worm-jack --observable density | $(WITHOUT_CHARGE) $(INTO_TARGET)
$(TABLES)/fig14-starts.tsv: $(SPECS)/two-starts.runs
	$(EACH) worm-jack --observable density $(INTO_TARGET)
$(TABLES)/fig14-warm.tsv: $(TABLES)/fig13-curves.tsv
	cat $(TABLES)/fig13-curves.tsv $(INTO_TARGET)
# One call of worm-reweight makes three tables. fig14-cold.tsv has the warnings of all three.
$(patsubst %,$(TABLES)/fig14-%.tsv,cold plain levels) &: $(SPECS)/zero-source-cold.runs
	$(EACH) $(CURVES) --mu 0.7:1.2:1001 --plain 0.81:1.2:79 --save "$$(realpath $(TABLES))/fig14" \
	    $(call into,$(TABLES)/fig14-cold.tsv)
$(patsubst %,$(TABLES)/fig%.tsv,13-curves 13-tied 14-cold 14-plain 14-levels 14-condensate): private COST = 7000
