#!/usr/bin/env bash
#SBATCH --cpus-per-task=1 --mem=2G --time=00:30:00
# The Slurm twin of profiles.sh: array task N takes line N of LIST-FILE.
#   sbatch --array=1-LINES profiles.slurm LIST-FILE FOLDER COMMAND OPTION…
set -euo pipefail
list=$1 folder=$2 command=$3
shift 3

line=$SLURM_ARRAY_TASK_ID
mkdir -p "$folder"
soilgreen "$command" "$(sed -n "${line}p" "$list")" --threads "${SLURM_CPUS_PER_TASK:-1}" --csv "$folder/$line.csv" "$@" >/dev/null
