#!/usr/bin/env bash
# job.sh STATE ARGUMENT...: starts a job manager that runs this one job, from the newest checkpoint or savepoint under
# the folder STATE. Without high availability Flink would start afresh each time, and deliver every packet again.
set -euo pipefail
state=$1
shift

newest_with() {
    find "$state" -name _metadata "$@" -printf '%T@ %h\n' | sort -n | tail -n 1 | cut -d ' ' -f 2-
}
last=$(newest_with)
newest=$(newest_with -size +0)
# A power cut may leave the file empty.
if [ "$last" != "$newest" ]; then
    echo "$last/_metadata is empty." >&2
    if [ -z "$newest" ]; then
        echo "No checkpoint is whole; restore a backup of $state, or empty it to start with no state." >&2
        exit 1
    fi
    echo "The job falls back to an earlier checkpoint. The records that it wrote after that one may come twice." >&2
fi
if [ -n "$newest" ]; then
    echo "Going on from $newest."
    set -- --fromSavepoint "$newest" "$@"
fi
exec standalone-job.sh start-foreground "$@"
