# `make compare`: one spec on both algorithms, and what each estimator costs for a given error.

ifeq ($(KIND),samples)
$(error compare needs a run spec as SPEC, and this is none)
endif

COMPARISON := $(if $(NAME),$(NAME)-)compare
COMPARED_SPEC := $(if $(NAME),$(FILE),$(ROOT)/runs/compare.run)
metropolis.choice := algorithm=metropolis
lifted.choice := algorithm=lifted sum_q=no
keys_for = $($(COMPARISON).keys) $($1.choice)

# ALGORITHMS are those for which worm-spec accepts the spec. If neither is, `expand` below reports why.
refusal = $(BIN)/worm-spec -- $(COMPARED_SPEC) $(call keys_for,$1) 2>&1 >/dev/null
ALGORITHMS := $(or $(strip $(foreach one,metropolis lifted,\
    $(shell { $(call refusal,$(one)); } >/dev/null && echo $(one)))),lifted)
$(foreach one,$(ALGORITHMS),$(call expand,$(COMPARISON)-$(one),$(COMPARED_SPEC),$(call keys_for,$(one))))
COMPARED := $(ALGORITHMS:%=$(COMPARISON)-%)

# Warnings of estimates that contradict each other follow the table, even if it was made earlier.
.PHONY: compare
compare: $(TABLES)/$(COMPARISON).tsv $(call images,$(COMPARISON))
	$(BIN)/worm-show $< --varying
	sed -n '/: two estimates differ by /s/^# //p' $< >&2
	$(foreach one,$(filter-out $(ALGORITHMS),metropolis lifted),\
	    echo "Only $(ALGORITHMS) ran: $$($(call refusal,$(one)) || true)" >&2)
	$(call cells,estimator,$<) | grep -x naive >/dev/null || echo 'Without a source there is no naive estimator.' >&2

$(TABLES)/$(COMPARISON)-values.tsv: $(COMPARED:%=$(SPECS)/%.runs)
	$(EACH) worm-jack | $(call where,cell("t") == "NA" || cell("t") == int(cell("nt") / 4)) \
	    $(INTO_TARGET)

$(TABLES)/$(COMPARISON).tsv: $(TABLES)/$(COMPARISON)-values.tsv $(ROOT)/plots/compare/costs.awk
	$(QUERY) -f $(lastword $^) -v data=$(DATA) -v values=$(COMPARISON)-values \
	    $< $(COMPARED:%=$(SPECS)/%.tsv) $(INTO_TARGET)

$(call drawing,$(COMPARISON)): $(ROOT)/plots/compare/plot.gp $(STYLE) $(TABLES)/$(COMPARISON).tsv
	$(DRAW) name=$(COMPARISON) $(if $(NAME),,preset=$(PRESET)) && $(DONE)
