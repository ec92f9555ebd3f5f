.PHONY: stored-tables
stored-tables: ## renew the quick preset's tables that the tests expect, after a deliberate change
	$(MAKE) --no-print-directory figures PRESET=quick OUT=$(BUILD)/quick
	tests/stored/regenerate.sh $(BUILD)/quick/tables
