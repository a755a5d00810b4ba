#!/usr/bin/env bash
# Runs a job that outlasts the time limit, by going back into the queue until it is done:
#
#   sbatch [--nodes=N] requeue.sbatch JOB.toml [flags of qwbench run]
#
# Two minutes before the limit Slurm sends SIGUSR1, and the shards save their work and exit 75.
#SBATCH --job-name=qwave
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Bounds what a job that makes no progress can cost.
max_restarts=50

# Submitted from within another job, this one inherits the variables that place that job's tasks.
unset "${!SLURM_STEP@}" "${!SLURM_CPU_BIND@}" "${!PMI_@}" "${!PMIX_RANK@}" "${!OMPI_COMM_WORLD_@}" "${!MPI_LOCAL@}"
[[ $(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%K) == [0-9]* ]] || unset "${!SLURM_ARRAY_@}"

# srun exits with the highest status of its tasks. scancel ends this shell too, so a cancelled job stays cancelled.
srun --cpu-bind=none --wait=0 --kill-on-bad-exit=0 qwbench run "$@" --shard auto
status=$?
if [[ $status -eq 75 && ${SLURM_RESTART_COUNT:-0} -lt $max_restarts ]]; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
