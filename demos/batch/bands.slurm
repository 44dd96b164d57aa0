#!/usr/bin/env bash
#SBATCH --cpus-per-task=1 --mem=2G --time=00:30:00
# The Slurm twin of bands.sh: array task N builds FOLDER/N.rom, the band from edge N to edge N + 1, counted from 1.
#   sbatch --array=1-BANDS bands.slurm PROFILE FOLDER "EDGE EDGE …" BUILD-OPTION…
set -euo pipefail
profile=$1 folder=$2
read -ra edges <<<"${3//[$'\r\n']/ }"
shift 3

band=${SLURM_ARRAY_TASK_ID:?Submit this script with sbatch --array} bands=$((${#edges[@]} - 1))
((band >= 1 && band <= bands)) || { echo "There is no band $band. Give --array=1-$bands." >&2 && exit 2; }
((${SLURM_ARRAY_TASK_MAX:-bands} >= bands)) || echo "Warning: the array ends before the last band, $bands." >&2

# An earlier run's file of this band, and those beyond the last band, must not be merged with this run's.
mkdir -p "$folder"
for old in "$folder"/*.rom; do
  [[ ${old##*/} =~ ^([1-9][0-9]*)\.rom$ ]] && ((BASH_REMATCH[1] == band || BASH_REMATCH[1] > bands)) || continue
  mv -f "$old" "$old.stale" 2>/dev/null || [ ! -e "$old" ] # Another task may have moved it.
done
soilgreen build "$profile" --frequency "${edges[band - 1]}:${edges[band]}" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  -o "$folder/$band.rom" "$@"
