#!/bin/bash
# Queues a study as a job array, and a merge that runs once every shard has succeeded. The results end up in DIR/results.
#
#   examples/slurm/submit.sh paper out 8 --quick
#
# pulsefix must be on the PATH, and DIR on a file system that the nodes share. Slurm's own variables, such as SBATCH_PARTITION
# and SBATCH_TIMELIMIT, apply to both jobs.
set -euo pipefail

if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: submit.sh STUDY DIR SHARDS [flags of pulsefix study]" >&2
  exit 2
fi
dir=$2 shards=$3
mkdir -p "$dir"

array=$(sbatch --parsable --array="1-$shards" --output="$dir/shard-%a.log" "$(dirname "$0")/study.sbatch" "$@")
array=${array%%;*}

merge=$(sbatch --parsable --job-name=pulsefix-merge --dependency="afterok:$array" --kill-on-invalid-dep=yes \
  --output="$dir/merge.log" --wrap="exec pulsefix merge ${dir@Q}/shard-*/ -o ${dir@Q}/results")
echo "Queued the shards as job $array and their merge as job ${merge%%;*}. The report will be $dir/results/report.html."
