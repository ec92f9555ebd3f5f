# From specs to run files, with one target for each point of a scan.
#
# Every make expands the specs that it needs, but rewrites only the files that change. So a run is due
# just when its own parameters, or the numbers that its algorithm gives, are not what they were.

NEEDED := $(sort $(NEEDED))
RULES := $(NEEDED:%=$(SPECS)/%.mk)

# NAME.spec is the spec, if it is not runs/NAME.run, and NAME.keys override its keys.
$(RULES): $(SPECS)/%.mk: fingerprints
	@$(SCRIPTS)/expand.sh $(BIN) $(SPECS)/$* $(or $($*.spec),$(ROOT)/runs/$*.run) $($*.keys)

.PHONY: fingerprints forecast
fingerprints: | $(SPECS)
	@$(BIN)/worm-sim --fingerprint | while read -r algorithm hash; do \
	    file=$(SPECS)/$$algorithm.fingerprint line="# fingerprint $$hash"; \
	    [[ -e $$file && $$(<$$file) == "$$line" ]] || echo "$$line" >$$file; \
	done

include $(RULES)
-include $(SCRIPTS)/slurm.mk
RUNS := $(foreach spec,$(NEEDED),$($(spec).runs))

# Runs go side by side, and share out the cores only where they are fewer.
JOBS = $(or $(patsubst -j%,%,$(filter -j%,$(MAKEFLAGS))),$(words $(RUNS)))
CORES = $(if $(LAUNCH),$(JOBS),$(shell n=$$(nproc); echo $$((n < $(JOBS) ? n : $(JOBS)))))
THREADS = $(if $(LAUNCH),1,$(shell n=$$(($(CORES) / $(words $(RUNS)))); echo $$((n > 1 ? n : 1))))

forecast: | $(DATA)
	@$(SCRIPTS)/progress.sh start $(OUT) $(CORES) $(NEEDED)

# Only a lone run may have the terminal for its own line of progress.
QUIETLY = $(if $(word 2,$(RUNS)),2> >(trap '' INT TERM HUP; exec cat >&2))

.PRECIOUS: $(RUNS)
$(RUNS): %.h5: | forecast
	@$(SCRIPTS)/shelve.sh $* $^
	@[[ -e $@ ]] || exec $(LAUNCH) $(BIN)/worm-sim $< -o $@ -j $(THREADS) --timing $*.time $(QUIETLY)
	@$(SCRIPTS)/progress.sh step $(OUT) $(*F)
