#!/usr/bin/env bash
# Prices one shard of a book. For 16 shards, and then for shard 3 again if it failed:
#   sbatch --array=0-15 price.sbatch 16 book.csv shards [price flags...]
#   sbatch --array=3    price.sbatch 16 book.csv shards [price flags...]
#   heston merge shards/*.csv >prices.csv
# The count is an argument because a resubmitted array has fewer tasks. HESTON names the program if it is not on the PATH.
#SBATCH --job-name=heston
#SBATCH --output=heston-%A_%a.log
set -euo pipefail
count=$1 book=$2 folder=$3
shard=$folder/shard-$SLURM_ARRAY_TASK_ID
mkdir -p "$folder"

# Exit 1 means that some rows are not ok; the shard is still whole. A killed task leaves no .csv behind.
"${HESTON:-heston}" price "$book" --shard "$SLURM_ARRAY_TASK_ID/$count" --format csv --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:4}" \
    >"$shard.part" || [ $? = 1 ]
mv "$shard.part" "$shard.csv"
