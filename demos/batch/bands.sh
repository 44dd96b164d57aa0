#!/usr/bin/env bash
# Builds one ROM in frequency bands under GNU parallel, then merges them. Run it again to redo only what failed.
#   bands.sh PROFILE OUTPUT "EDGE EDGE …" BUILD-OPTION…
# $PARALLEL passes options to GNU parallel, such as --sshloginfile for machines that share this folder.
set -euo pipefail
profile=$1 output=$2
read -ra edges <<<"$3"
shift 3

# Bands of another profile or other options go to another folder, so a rerun never merges stale ones.
folder=$output.bands/$({ cat "$profile" && echo "${edges[*]} $*"; } | cksum | cut -d' ' -f1)
mkdir -p "$folder"
parallel --quote --link --workdir . --joblog "$folder/jobs.log" --resume-failed \
  soilgreen build "$profile" --frequency '{1}:{2}' --threads 1 -o "$folder/{#}.rom" "$@" \
  ::: "${edges[@]:0:${#edges[@]}-1}" ::: "${edges[@]:1}" >/dev/null
soilgreen merge "$folder"/*.rom -o "$output"
