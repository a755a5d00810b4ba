#!/usr/bin/env bash
# Runs one job as an array of small shards, which start wherever and whenever there is room:
#
#   sbatch [--array=FIRST-LAST] array.sbatch JOB.toml [flags of qwbench run]
#
# If some tasks do not finish, submit it again, with any range.
#SBATCH --job-name=qwave
#SBATCH --array=0-31
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120

# Submitted from within another job, this one inherits the variables that place that job's tasks.
unset "${!SLURM_STEP@}" "${!SLURM_CPU_BIND@}" "${!PMI_@}" "${!PMIX_RANK@}" "${!OMPI_COMM_WORLD_@}" "${!MPI_LOCAL@}"

# With exec, qwbench takes the shell's place and receives its signals.
exec qwbench run "$@" --shard auto
