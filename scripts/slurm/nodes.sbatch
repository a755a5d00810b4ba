#!/usr/bin/env bash
# Runs one job on several whole nodes, a shard on each:
#
#   sbatch [--nodes=N] nodes.sbatch JOB.toml [flags of qwbench run]
#
# If the time runs out, submit it again, with any number of nodes.
#SBATCH --job-name=qwave
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@120

# Submitted from within another job, this one inherits the variables that place that job's tasks.
unset "${!SLURM_STEP@}" "${!SLURM_CPU_BIND@}" "${!PMI_@}" "${!PMIX_RANK@}" "${!OMPI_COMM_WORLD_@}" "${!MPI_LOCAL@}"
[[ $(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%K) == [0-9]* ]] || unset "${!SLURM_ARRAY_@}"

# Some sites make srun end all tasks once one has ended or failed. Shards should go on.
exec srun --cpu-bind=none --wait=0 --kill-on-bad-exit=0 qwbench run "$@" --shard auto
