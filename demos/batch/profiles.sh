#!/usr/bin/env bash
# Runs one command on many profiles under GNU parallel, and writes a CSV file for each.
#   profiles.sh LIST-FILE FOLDER COMMAND OPTION…
# LIST-FILE names one profile a line; the result of line N goes to FOLDER/N.csv, and FOLDER/jobs.log records each status.
set -euo pipefail
list=$1 folder=$2 command=$3
shift 3

mkdir -p "$folder"
parallel --quote --workdir . --joblog "$folder/jobs.log" \
  soilgreen "$command" '{}' --threads 1 --csv "$folder/{#}.csv" "$@" :::: "$list" >/dev/null
