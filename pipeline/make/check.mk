# Tests and linters. Each C file in tests/unit/ is a test program, which a Bats suite runs.

TEST_SOURCES := $(wildcard tests/unit/*.c)
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
SUITES ?= tests

C_FILES = $(shell find kernel pipeline fit tests -name '*.[ch]')
SHELL_FILES = $(shell find .ci pipeline tests -name '*.sh' -o -name '*.bash' -o -name '*.bats') .ci/run

.PHONY: test test-programs lint lint-format lint-types lint-tidy lint-shell
test: all test-programs ## run the test suites, or those named by SUITES=
	BUILD=$(abspath $(BUILD)) bats $(SUITES)

test-programs: $(TEST_PROGRAMS)

$(TEST_PROGRAMS): %: %.o $(LIBRARY)
	$(LINK)

$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra
-include $(TEST_SOURCES:%.c=$(BUILD)/%.d)

lint: lint-format lint-types lint-tidy lint-shell ## check format, types, C and shell

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-types:
	$(MAKE) --no-print-directory -s BUILD=$(BUILD)/strict CFLAGS='-O2 -Werror' all

lint-tidy:
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P "$$(nproc)" -I {} \
	    clang-tidy --quiet {} -- $(REQUIRED_CFLAGS) $(VERSION_FLAG)

lint-shell:
	shellcheck --external-sources $(SHELL_FILES)
