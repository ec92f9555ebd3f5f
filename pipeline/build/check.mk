# Tests, benchmarks and linters. Each C file in tests/unit/ is a test program, which a Bats suite runs.

TEST_SOURCES := $(wildcard tests/unit/*.c)
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
SUITES ?= $(filter-out tests/long/% tests/slurm/%,$(wildcard tests/*/*.bats tests/*/*/*.bats))

C_FILES = $(shell find kernel pipeline fit tests -name '*.[ch]')
SHELL_FILES = $(shell find .ci pipeline tests -name '*.sh' -o -name '*.bash' -o -name '*.bats') .ci/run

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 60

.PHONY: test test-long test-programs test-sanitize test-slurm test-conda bench fuzz fuzzers
.PHONY: lint lint-format lint-types lint-tidy lint-shell
test: all test-programs ## run the test suites, or those named by SUITES=
	BUILD=$(abspath $(BUILD)) tests/helpers/run.sh $(SUITES)

test-long: ## run the statistical tests that take minutes
	$(MAKE) --no-print-directory test SUITES='$(wildcard tests/long/*.bats)'

# A sanitizer's finding exits with 99, so that a test cannot take it for one of the programs' own
# errors.
test-sanitize: export ASAN_OPTIONS ?= exitcode=99:allocator_may_return_null=1
test-sanitize: export UBSAN_OPTIONS ?= exitcode=99:print_stacktrace=1
test-sanitize: ## run the test suites under the address and undefined-behaviour sanitizers
	$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZE)' test

test-slurm: all ## run a figure through a one-node Slurm of its own, on loopback
	CC='$(CC)' PKG_CONFIG='$(PKG_CONFIG)' bash pipeline/build/setup.sh $@
	BUILD=$(abspath $(BUILD)) bats tests/slurm

test-conda: ## build, test and draw in a new environment.yml, as an ordinary user; needs micromamba
	$(MAKE) --no-print-directory dist ARCHIVE=$(BUILD)/conda.tar.gz
	tests/helpers/conda.sh $(BUILD)/conda.tar.gz

# Each script in tests/bench/ prints its own figures; they run one after another.
BENCHMARKS ?= gain steps hard potts cluster fits tau reading figures
bench: all test-programs ## measure the gain over the paper's algorithm, and other speeds; use an idle machine
	for name in $(BENCHMARKS); do \
	    MAKEFLAGS= CC='$(CC)' PATH="$(abspath $(BIN)):$$PATH" tests/bench/$$name.sh && echo || exit; \
	done

test-programs: $(TEST_PROGRAMS)

$(TEST_PROGRAMS): %: %.o $(LIBRARY)
	$(LINK)

$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra
-include $(TEST_SOURCES:%.c=$(BUILD)/%.d)

fuzz: ## fuzz the readers of specs, tables and arrays under the sanitizers, for FUZZ_SECONDS=60 each
	$(MAKE) --no-print-directory -s BUILD=$(BUILD)/fuzz CC=clang \
	    CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' fuzzers

fuzzers: $(FUZZERS:%=fuzz-%)

# Runs one fuzzer. Its corpus is kept from run to run, and the readers' error messages are silenced.
fuzz-%: $(BUILD)/tests/fuzz/%.o $(LIBRARY)
	mkdir -p $(BUILD)/corpus/$*
	$(CC) $(CFLAGS) $(LDFLAGS) -fsanitize=fuzzer -o $(BUILD)/$* $^ $(REQUIRED_LIBS) $(LDLIBS)
	$(BUILD)/$* -max_total_time=$(FUZZ_SECONDS) -timeout=10 -close_fd_mask=2 -verbosity=0 \
	    -print_final_stats=1 -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* tests/fuzz/seeds/$*

.SECONDARY: $(FUZZERS:%=$(BUILD)/tests/fuzz/%.o)
-include $(FUZZERS:%=$(BUILD)/tests/fuzz/%.d)

lint: lint-format lint-types lint-tidy lint-shell ## check format, types, C and shell

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-types:
	$(MAKE) --no-print-directory -s BUILD=$(BUILD)/strict CFLAGS='-O2 -Werror' all

lint-tidy:
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P "$$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)" -I {} \
	    clang-tidy --quiet {} -- $(REQUIRED_CFLAGS) $(VERSION_FLAG)

lint-shell:
	shellcheck --external-sources $(SHELL_FILES)
