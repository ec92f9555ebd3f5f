# From specs to run files, with one target for each point of a scan.
#
# Every make expands the specs that it needs, but rewrites only the files that change. So a run is
# due just when its own parameters, or the numbers that its algorithm gives, are not what they were.

ifneq ($(EXPANDED),)
$(call require,$(EXPAND) fingerprints $(BIN) $(SPECS),cannot run worm-sim)
endif

-include $(SCRIPTS)/slurm.mk
RUNS := $(foreach spec,$(EXPANDED),$($(spec).runs))

# Runs go side by side, and share out the cores only where they are fewer.
JOBS = $(or $(patsubst -j%,%,$(filter -j%,$(MAKEFLAGS))),$(words $(RUNS)))
# nproc is the machine's limit, unless the runs are sent elsewhere.
CORES = $(if $(LAUNCH),$(JOBS),$(shell n=$$(nproc); echo $$((n < $(JOBS) ? n : $(JOBS)))))
THREADS = $(if $(LAUNCH),1,$(shell n=$$(($(CORES) / $(words $(RUNS)))); echo $$((n > 1 ? n : 1))))

.PHONY: forecast
forecast: | $(DATA)
	@$(SCRIPTS)/progress.sh start $(OUT) $(CORES) $(EXPANDED)

# Only a lone run may have the terminal for its own line of progress.
QUIETLY = $(if $(word 2,$(RUNS)),2> >(trap '' INT TERM HUP; exec cat >&2))

.PRECIOUS: $(RUNS)
$(RUNS): %.h5: | forecast
	@$(SCRIPTS)/shelve.sh $* $^
	@[[ -e $@ ]] || exec $(LAUNCH) $(BIN)/worm-sim $< -o $@ -j $(THREADS) --timing $*.time $(QUIETLY)
	@$(SCRIPTS)/progress.sh step $(OUT) $(*F)
