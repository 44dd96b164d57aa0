#!/usr/bin/env bash
#SBATCH --cpus-per-task=1 --mem=2G --time=00:30:00
# The Slurm twin of bands.sh: array task N builds the band from edge N to edge N + 1, counted from 1.
#   sbatch --array=1-BANDS bands.slurm PROFILE FOLDER "EDGE EDGE …" BUILD-OPTION…
set -euo pipefail
profile=$1 folder=$2
read -ra edges <<<"$3"
shift 3

band=$SLURM_ARRAY_TASK_ID
mkdir -p "$folder"
soilgreen build "$profile" --frequency "${edges[band - 1]}:${edges[band]}" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  -o "$folder/$band.rom" "$@"
