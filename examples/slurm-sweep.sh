#!/bin/bash
# One shard of a sweep for each task of a job array, on a shared disk:
#   job=$(sbatch --parsable slurm-sweep.sh study.yaml)
#   sbatch --dependency=afterany:$job --wrap "fourier-moments sweep study.yaml --out results --merge"
# A task that runs out of time loses only the points in hand; submit it again with --array=ITS_NUMBER.
#SBATCH --array=1-4
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
set -euo pipefail

# The length of the array above. Slurm's own count would change when single tasks are submitted again.
shards=4
fourier-moments sweep "$1" --out results --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
