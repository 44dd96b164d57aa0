#!/usr/bin/env bash
# Runs one command on many profiles under GNU parallel, and writes a CSV file for each.
#   profiles.sh LIST-FILE FOLDER COMMAND OPTION…
# LIST-FILE names one profile a line; the result of line N goes to FOLDER/N.csv, and FOLDER/jobs.log records each status.
set -euo pipefail
list=$1 folder=$2 command=$3
shift 3

# Without a byte order mark, and without the spaces or carriage return around a name.
sites=$(LC_ALL=C sed $'1s/^\xEF\xBB\xBF//; s/^[[:space:]]*//; s/[[:space:]]*$//' "$list")
[ -n "$sites" ] || { echo "$list names no profile." >&2 && exit 2; }

# An earlier run's result must not pass for that of a line that fails or has gone.
mkdir -p "$folder"
for old in "$folder"/*.csv; do [[ ! ${old##*/} =~ ^[1-9][0-9]*\.csv$ ]] || mv -f "$old" "$old.stale"; done
awk 'NF { print NR "\t" $0 }' <<<"$sites" |
  parallel --quote --colsep '\t' --workdir . --joblog "$folder/jobs.log" \
    soilgreen "$command" '{2}' --threads 1 --csv "$folder/{1}.csv" "$@" >/dev/null
