#!/usr/bin/env bash
# job.sh STATE ARGUMENT...: starts a job manager that runs this one job, from the newest checkpoint or savepoint under
# the folder STATE. Without high availability Flink would start afresh each time, and deliver every packet again.
set -euo pipefail
state=$1
shift

newest=$(find "$state" -name _metadata -printf '%T@ %h\n' | sort -n | tail -n 1 | cut -d ' ' -f 2-)
if [ -n "$newest" ]; then
    echo "Going on from $newest."
    set -- --fromSavepoint "$newest" "$@"
fi
exec standalone-job.sh start-foreground "$@"
