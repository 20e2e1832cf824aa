# Prometheus's rules for `otolith run --metrics-port` and for a cluster. They tell installations apart by the label
# `job`, and need a scrape every 30 s or more often. docs/monitoring.md explains them.
groups:
  - name: otolith-job
    rules:
      # The first part finds one installation that has gone while others run.
      - alert: OtolithJobDown
        expr: |
          (group by (job) (last_over_time(flink_jobmanager_job_uptime{job_name="otolith"}[1d]))
            unless group by (job) (flink_jobmanager_job_uptime{job_name="otolith"} > 0))
          or on () absent(flink_jobmanager_job_uptime{job_name="otolith"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The job does not run, or Prometheus cannot reach it.

      # Flink counts the restarts within one process. A new process shows as one more series.
      - alert: OtolithJobRestarts
        expr: |
          sum by (job) (increase(flink_jobmanager_job_numRestarts{job_name="otolith"}[15m]))
          + count by (job) (last_over_time(flink_jobmanager_job_uptime{job_name="otolith"}[15m])) - 1
          > 2.5
        labels: {severity: warning}
        annotations:
          summary: The job has restarted three times or more in 15 minutes; its log gives the cause.

      # One restart fails a few, which is not enough for this.
      - alert: OtolithCheckpointsFail
        expr: sum by (job) (increase(flink_jobmanager_job_numberOfFailedCheckpoints{job_name="otolith"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Checkpoints keep failing; the job's log gives the cause.

      # Wait longer if --checkpoint-interval is over 4 minutes.
      - alert: OtolithCheckpointsStalled
        expr: sum by (job) (increase(flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="otolith"}[2m])) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: No checkpoint has completed for 5 minutes, so exactly-once delivery has stopped.

      - alert: OtolithJobLags
        expr: max by (job) (flink_taskmanager_job_task_operator_otolith_lagSeconds) > 60
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The job is over a minute behind. It is too small, or is catching up.

  - name: otolith-hydrophones
    rules:
      # A pause gives one such status for each hydrophone. Silence gives another every minute.
      - alert: OtolithHydrophoneSilent
        expr: sum by (job) (increase(flink_taskmanager_job_task_operator_otolith_silentStatuses[3m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A hydrophone's blocks have stopped in mid-run.

      # An instance that has no hydrophone gives 0.
      - record: job:otolith_noise_dbfs:min
        expr: min by (job) (flink_taskmanager_job_task_operator_otolith_lowestNoiseDbfs < 0)

      - alert: OtolithHydrophoneDead
        expr: job:otolith_noise_dbfs:min < -180
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A hydrophone sends digital silence; it or its cable is dead.

      # With a broken cable, the recorder's own noise is left.
      - alert: OtolithNoiseFell
        expr: (job:otolith_noise_dbfs:min >= -180) < quantile_over_time(0.5, job:otolith_noise_dbfs:min[6h]) - 20
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The quietest hydrophone's noise has fallen by over 20 dB; it or its cable may be dead.

      - alert: OtolithPacketsFail
        expr: |
          (sum by (job) (increase(flink_taskmanager_job_task_operator_otolith_undecoded[15m])) >= 10)
          > sum by (job) (increase(flink_taskmanager_job_task_operator_otolith_decoded[15m])) / 2
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over a third of the packets fail. They are too faint, too fast or too many.

      # One event is enough for the rest. Each restart begins new series, and increase() misses what a series had counted
      # before its first scrape. So a series under 10 minutes old is taken whole.
      - alert: OtolithClipping
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_clippedMicros
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_clippedMicros[1d] offset 10m))
            or increase(flink_taskmanager_job_task_operator_otolith_clippedMicros[10m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A hydrophone's samples reach full scale; lower its gain.

      - alert: OtolithGaps
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_gaps
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_gaps[1d] offset 10m))
            or increase(flink_taskmanager_job_task_operator_otolith_gaps[10m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A link loses blocks.

      - alert: OtolithLateBlocks
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_lateBlocks
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_lateBlocks[1d] offset 10m))
            or increase(flink_taskmanager_job_task_operator_otolith_lateBlocks[10m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A link delays blocks by more than the reorder window.

      - alert: OtolithRejects
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_rejects
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_rejects[1d] offset 10m))
            or increase(flink_taskmanager_job_task_operator_otolith_rejects[10m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A source sends what the job cannot use; 'otolith tail --topic rejects' gives the reasons.

      # A rare collision may exhaust the ration too, so this waits for many segments.
      - alert: OtolithHydrophoneJammed
        expr: sum by (job) (increase(flink_taskmanager_job_task_operator_otolith_overRation[5m])) > 30
        labels: {severity: warning}
        annotations:
          summary: A hydrophone is over its ration of work, and may lose packets. The job's log names it.

      # A node may send only now and then, so this looks back an hour.
      - alert: OtolithClocksDisagree
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_wrongClockPackets
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_wrongClockPackets[1d] offset 1h))
            or increase(flink_taskmanager_job_task_operator_otolith_wrongClockPackets[1h])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: Two hydrophones' clocks disagree. The job's log names them, and 'otolith sync' finds the correction.

  - name: otolith-refusals
    rules:
      - alert: OtolithNodeNeedsNewKey
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_restartedFrames
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_restartedFrames[1d] offset 1h))
            or increase(flink_taskmanager_job_task_operator_otolith_restartedFrames[1h])
          ) > 0
        labels: {severity: critical}
        annotations:
          summary: A node has restarted its counter, so its frames are refused. The job's log names it. Give it a new key.

      - alert: OtolithFramesWithNoEntry
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_noEntryFrames
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_noEntryFrames[1d] offset 1h))
            or increase(flink_taskmanager_job_task_operator_otolith_noEntryFrames[1h])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: None of a node's entries holds at its frames' times. The job's log names it. Check each 'from'.

      # Any site loses a message now and then.
      - alert: OtolithMessagesIncomplete
        expr: |
          sum by (job) (
            (flink_taskmanager_job_task_operator_otolith_incompleteMessages
              unless last_over_time(flink_taskmanager_job_task_operator_otolith_incompleteMessages[1d] offset 1h))
            or increase(flink_taskmanager_job_task_operator_otolith_incompleteMessages[1h])
          ) > 2.5
        labels: {severity: warning}
        annotations:
          summary: Three or more messages in an hour lacked parts. The job's log names the node. Send more spare parts.

  # These need --node-metrics.
  - name: otolith-nodes
    rules:
      # Flink's labels change at each restart, and its metrics are away for a while. The first rule of each pair drops
      # those labels, and the second bridges the pause, so that an alert stays on.
      - record: otolith:node_silent:scraped
        expr: max by (job, node, user) (flink_taskmanager_job_task_operator_otolith_user_node_silent)
      - record: otolith:node_silent
        expr: last_over_time(otolith:node_silent:scraped[15m])

      - record: otolith:node_value:scraped
        expr: max by (job, node, user, field) (flink_taskmanager_job_task_operator_otolith_user_node_field_value)
      - record: otolith:node_value
        expr: last_over_time(otolith:node_value:scraped[15m])

      - alert: OtolithNodeSilent
        expr: otolith:node_silent == 1
        labels: {severity: warning}
        annotations:
          summary: "The node {{ $labels.node }} (user {{ $labels.user }}) is silent."

      # The limits are your own rules, as docs/monitoring.md shows. One for a node wins over one for all nodes.
      - alert: OtolithValueLow
        expr: |
          (otolith:node_value < on (node, field) group_left () max by (node, field) (otolith:lower_limit))
          or ((otolith:node_value unless on (node, field) otolith:lower_limit)
            < on (field) group_left () max by (field) (otolith:lower_limit{node=""}))
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.field }} is low at {{ $labels.node }} (user {{ $labels.user }}): {{ $value }}."

      - alert: OtolithValueHigh
        expr: |
          (otolith:node_value > on (node, field) group_left () min by (node, field) (otolith:upper_limit))
          or ((otolith:node_value unless on (node, field) otolith:upper_limit)
            > on (field) group_left () min by (field) (otolith:upper_limit{node=""}))
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.field }} is high at {{ $labels.node }} (user {{ $labels.user }}): {{ $value }}."

      - record: otolith:limited
        expr: group by (node, field) (otolith:lower_limit or otolith:upper_limit)

      # A missing value is NaN, which differs from itself and is beyond no limit.
      - alert: OtolithValueMissing
        expr: |
          (otolith:node_value != otolith:node_value) and (
            (otolith:node_value and on (node, field) otolith:limited)
            or (otolith:node_value and on (field) otolith:limited{node=""}))
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} (user {{ $labels.user }}) reports no {{ $labels.field }}, so its limit guards nothing."

      - alert: OtolithLimitUnused
        expr: |
          (otolith:limited{node=""} unless on (field) otolith:node_value)
          or (otolith:limited{node!=""} unless on (node, field) otolith:node_value)
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: No metric matches a limit on {{ $labels.field }}. Check its labels, and that the job has --node-metrics.
