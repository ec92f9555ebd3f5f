# Installation, manual pages and the source archive.

## PREFIX, DESTDIR: where `make install` puts things: /usr/local, and a staging folder before it
PREFIX ?= /usr/local
FIGURES_SCRIPT := $(BUILD)/scripts/worm-figures
MANUALS := $(patsubst %,$(BUILD)/man/%.1,$(notdir $(PROGRAMS) $(FIGURES_SCRIPT)))
ARCHIVE := wormcorr-$(VERSION).tar.gz
DISTRIBUTED := Makefile README.md CITATION.cff environment.yml docs fit kernel pipeline plots runs tests .ci \
    .clang-format .clang-tidy .gitignore

# PREFIX and DESTDIR reach install.sh through the environment, so that they may hold any character.
install uninstall: export WORM_PREFIX = $(PREFIX)
install uninstall: export WORM_DESTDIR = $(DESTDIR)
INSTALLED = $(PROGRAMS) $(FIGURES_SCRIPT) $(MANUALS)

.PHONY: install uninstall dist
install: $(INSTALLED) ## install the programs, worm-figures, the manual pages and the docs
	@bash pipeline/build/install.sh install $(INSTALLED)

uninstall: ## remove what `make install` installed
	@bash pipeline/build/install.sh uninstall $(INSTALLED)

dist: ## pack the source into wormcorr-VERSION.tar.gz
	@mkdir -p $(BUILD)
	tar --create --gzip --file $(BUILD)/archive --sort=name --owner=0 --group=0 --numeric-owner \
	    --exclude-backups --transform 's,^,wormcorr-$(VERSION)/,S' $(wildcard $(DISTRIBUTED))
	mv $(BUILD)/archive $(ARCHIVE)

$(FIGURES_SCRIPT): pipeline/cli/worm-figures.sh $(BUILD)/version
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION_TEXT)/' $< >$@ && chmod +x $@

# A manual page is made from its program's --help, so that the two cannot disagree.
MANUAL = mkdir -p $(@D) && $< --help | awk -v version=$(VERSION) \
    -v programs='$(sort $(basename $(notdir $(MANUALS))))' -f pipeline/build/manual.awk >$@

$(BUILD)/man/worm-figures.1: $(FIGURES_SCRIPT) pipeline/build/manual.awk
	@$(MANUAL)

$(BUILD)/man/%.1: $(BIN)/% pipeline/build/manual.awk
	@$(MANUAL)
