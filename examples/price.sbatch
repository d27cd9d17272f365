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

# What an earlier run left must not pass for this one's result: this task's own shard, and any beyond the count.
for earlier in "$folder"/shard-*.csv; do
    index=${earlier##*/shard-} && index=${index%.csv}
    if [[ $index =~ ^[0-9]+$ ]] && ((index == SLURM_ARRAY_TASK_ID || index >= count)); then rm -f "$earlier"; fi
done

# Exit 1 means that some rows are not ok; the shard is still whole. A killed task leaves no .csv behind.
"${HESTON:-heston}" price "$book" --shard "$SLURM_ARRAY_TASK_ID/$count" --format csv --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:4}" \
    >"$shard.part" || [ $? = 1 ]
mv "$shard.part" "$shard.csv"
