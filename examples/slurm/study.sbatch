#!/bin/bash
# One task of a job array: runs shard SLURM_ARRAY_TASK_ID of a study into DIR/shard-ID.
#
#   sbatch --array=1-SHARDS study.sbatch STUDY DIR SHARDS [flags of pulsefix study]
#
# A task that is requeued, or submitted again with --array=ID, resumes with its finished points.
# submit.sh also queues the merge.
#
#SBATCH --job-name=pulsefix-study
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00
#SBATCH --requeue
set -euo pipefail

if (($# < 3)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
  echo "usage: sbatch --array=1-SHARDS study.sbatch STUDY DIR SHARDS [flags of pulsefix study]" >&2
  exit 2
fi
study=$1 dir=$2 shards=$3
shift 3

# Slurm does not always confine a task to its cores, so their number is passed on. With exec, its SIGTERM reaches the tool.
exec pulsefix study "$study" -o "$dir/shard-$SLURM_ARRAY_TASK_ID" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
