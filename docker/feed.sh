#!/usr/bin/env bash
# Plays a simulated lake to the samples topic in real time, for ever. Its arguments go to `otolith publish`.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

otolith simulate lake --seconds 120 -o "$folder/lake"
while true; do
    # Another start makes another run, so the job does not take the recording for a repeat.
    otolith publish "$folder/lake.wav" --realtime --start "$(date -u +%Y-%m-%dT%H:%M:%SZ)" "$@"
done
