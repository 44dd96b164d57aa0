#!/usr/bin/env bash
#SBATCH --cpus-per-task=1 --mem=2G --time=00:30:00
# The Slurm twin of profiles.sh: array task N takes line N of LIST-FILE, and writes FOLDER/N.csv.
#   sbatch --array=1-$(grep -c '' LIST-FILE) profiles.slurm LIST-FILE FOLDER COMMAND OPTION…
set -euo pipefail
list=$1 folder=$2 command=$3
shift 3

# Without a byte order mark, and without the spaces or carriage return around a name.
sites=$(LC_ALL=C sed $'1s/^\xEF\xBB\xBF//; s/^[[:space:]]*//; s/[[:space:]]*$//' "$list")
line=${SLURM_ARRAY_TASK_ID:?Submit this script with sbatch --array} lines=$(grep -c '' "$list")
last=$(grep -c '' <<<"$sites")
((line >= 1 && line <= lines)) || { echo "$list has no line $line. Give --array=1-$last." >&2 && exit 2; }
((${SLURM_ARRAY_TASK_MAX:-last} >= last)) || echo "Warning: the array ends before line $last of $list." >&2

# An earlier run's result must not pass for that of a line that fails or has gone.
mkdir -p "$folder"
for old in "$folder"/*.csv; do
  [[ ${old##*/} =~ ^([1-9][0-9]*)\.csv$ ]] && ((BASH_REMATCH[1] == line || BASH_REMATCH[1] > last)) || continue
  mv -f "$old" "$old.stale" 2>/dev/null || [ ! -e "$old" ] # Another task may have moved it.
done
site=$(sed -n "${line}p" <<<"$sites")
[ -z "$site" ] || soilgreen "$command" "$site" --threads "${SLURM_CPUS_PER_TASK:-1}" --csv "$folder/$line.csv" "$@" >/dev/null
