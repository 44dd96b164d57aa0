#!/usr/bin/env bash
# Builds one ROM in frequency bands under GNU parallel, then merges them. Run it again to build only what is missing.
#   bands.sh PROFILE OUTPUT "EDGE EDGE …" BUILD-OPTION…
# $PARALLEL passes options to GNU parallel, such as --sshloginfile for machines that share this folder.
set -euo pipefail
profile=$1 output=$2
read -ra edges <<<"${3//[$'\r\n']/ }"
shift 3
((${#edges[@]} > 1)) || { echo 'Give two or more edges in Hz, as one argument: "0.2 10 20".' >&2 && exit 2; }

# Bands of another profile, other options or another version go to another folder, so a rerun never merges stale ones.
folder=$output.bands/$({ cat "$profile" && soilgreen --version && echo "${edges[*]} $*"; } | cksum | cut -d' ' -f1)
mkdir -p "$folder"
bands=()
for ((band = 1; band < ${#edges[@]}; band++)); do bands+=("$folder/$band.rom"); done

# A ROM is written atomically, so a band that exists is whole.
for i in "${!bands[@]}"; do [ -e "${bands[i]}" ] || printf '%s:%s\t%s\n' "${edges[@]:i:2}" "${bands[i]}"; done |
  parallel --quote --colsep '\t' --workdir . --joblog "$folder/jobs.log" \
    soilgreen build "$profile" --frequency '{1}' --threads 1 -o '{2}' "$@" >/dev/null
soilgreen merge "${bands[@]}" -o "$output"
