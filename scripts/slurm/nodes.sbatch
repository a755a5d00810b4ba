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

# Some sites make srun end all tasks once one has ended or failed. Shards should go on.
exec srun --cpu-bind=none --wait=0 --kill-on-bad-exit=0 qwbench run "$@" --shard auto
