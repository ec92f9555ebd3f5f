# The benchmarks. Each script in tests/bench/ prints its own figures; they run one after another.

BENCHMARKS ?= gain steps fits tau

.PHONY: bench
bench: all ## measure the gain over the paper's algorithm, and other speeds; use an idle machine
	@for name in $(BENCHMARKS); do \
	    PATH="$(abspath $(BIN)):$$PATH" tests/bench/$$name.sh && echo || exit; \
	done
