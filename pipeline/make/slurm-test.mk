# The one target that needs Slurm's daemons, and so is apart from `make test`.

.PHONY: test-slurm
test-slurm: all ## run a figure through a one-node Slurm of its own, on loopback
	@CC='$(CC)' PKG_CONFIG='$(PKG_CONFIG)' bash pipeline/make/setup.sh $@
	BUILD=$(abspath $(BUILD)) bats tests/slurm
