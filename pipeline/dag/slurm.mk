# With SLURM=yes, each simulation goes out as a Slurm job. docs/long-runs.md explains the settings.

## SLURM: yes sends each simulation out as a job, with PARTITION, TIME_LIMIT, ACCOUNT and MEMORY
SLURM = no
SLURM_SETTINGS := PARTITION TIME_LIMIT ACCOUNT MEMORY SRUN_OPTIONS TRIES

# The settings reach slurm.sh unexpanded and through the environment, so that they stay text.
$(foreach name,$(SLURM_SETTINGS),$(eval override export $(name) := $$(value $(name))))

ifeq ($(value SLURM),yes)
LAUNCH = bash $(ROOT)/pipeline/dag/slurm.sh
else ifneq ($(value SLURM),no)
$(error SLURM must be yes or no)
endif
