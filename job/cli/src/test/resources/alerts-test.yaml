# For `promtool test rules`. A sample a half minute. Each case names every alert that fires, so the others must not.
rule_files:
  - ../../../../../docker/alerts.yaml
evaluation_interval: 30s

tests:
  - name: a healthy job, with one restart and a pause of 50 hydrophones
    interval: 30s
    input_series:
      - &running
        series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x120
      - series: flink_jobmanager_job_numRestarts{job="pier", job_name="otolith"}
        values: 0x40 1x79
      - series: flink_jobmanager_job_numberOfFailedCheckpoints{job="pier", job_name="otolith"}
        values: 0x40 4x79
      - series: flink_jobmanager_job_numberOfCompletedCheckpoints{job="pier", job_name="otolith"}
        values: 0+15x40 600 600+15x78
      - series: flink_taskmanager_job_task_operator_otolith_lagSeconds{job="pier"}
        values: 0.2x40 90-10x8 0.2x70
      - series: flink_taskmanager_job_task_operator_otolith_silentStatuses{job="pier"}
        values: 0x20 50x19 0x79
      - series: flink_taskmanager_job_task_operator_otolith_lowestNoiseDbfs{job="pier"}
        values: -60x40 0 0 -75x77
      - series: flink_taskmanager_job_task_operator_otolith_lowestNoiseDbfs{job="pier", subtask_index="1"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_decoded{job="pier"}
        values: 0+100x40 0+100x79
      - series: flink_taskmanager_job_task_operator_otolith_undecoded{job="pier"}
        values: 0+7x40 0+7x79
      - series: flink_taskmanager_job_task_operator_otolith_clippedMicros{job="pier"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_gaps{job="pier"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_lateBlocks{job="pier"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_rejects{job="pier"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_wrongClockPackets{job="pier"}
        values: 0x120
    promql_expr_test:
      - expr: &ever group by (alertname, job) (last_over_time(ALERTS{alertstate="firing"}[1h]))
        eval_time: 55m
        exp_samples: []

  - name: nothing was ever scraped
    interval: 30s
    input_series:
      - series: up{job="pier"}
        values: 0x120
    promql_expr_test:
      - expr: &now group by (alertname, job) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: *now
        eval_time: 3m
        exp_samples: [{labels: '{alertname="OtolithJobDown"}', value: 1}]

  - name: the job is restarting and does not come back
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x20 0x99
    promql_expr_test:
      - expr: *now
        eval_time: 11m
        exp_samples: []
      - expr: *now
        eval_time: 14m
        exp_samples: [{labels: '{alertname="OtolithJobDown", job="pier"}', value: 1}]

  - name: one of two installations goes
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x20 stale
      - series: flink_jobmanager_job_numberOfCompletedCheckpoints{job="pier", job_name="otolith"}
        values: 0+15x20 stale
      - series: flink_jobmanager_job_uptime{job="buoy", job_name="otolith"}
        values: 1+30000x120
    promql_expr_test:
      - expr: *now
        eval_time: 11m
        exp_samples: []
      - expr: *now
        eval_time: 14m
        exp_samples: [{labels: '{alertname="OtolithJobDown", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 50m
        exp_samples: [{labels: '{alertname="OtolithJobDown", job="pier"}', value: 1}]

  - name: the job restarts again and again
    interval: 30s
    input_series:
      - *running
      - series: flink_jobmanager_job_numRestarts{job="pier", job_name="otolith"}
        values: 0x30 1x3 2x3 3x80
    promql_expr_test:
      - expr: *now
        eval_time: 18m
        exp_samples: []
      - expr: *now
        eval_time: 21m
        exp_samples: [{labels: '{alertname="OtolithJobRestarts", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 40m
        exp_samples: []

  - name: its process does
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith", job_id="a"}
        values: 1+30000x30 stale
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith", job_id="b"}
        values: _x32 1+30000x3 stale
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith", job_id="c"}
        values: _x37 1+30000x3 stale
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith", job_id="d"}
        values: _x42 1+30000x70
      - series: flink_jobmanager_job_numRestarts{job="pier", job_name="otolith", job_id="b"}
        values: _x32 0x3 stale
    promql_expr_test:
      - expr: *now
        eval_time: 20m
        exp_samples: []
      - expr: *now
        eval_time: 23m
        exp_samples: [{labels: '{alertname="OtolithJobRestarts", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 40m
        exp_samples: []

  - name: some checkpoints keep failing
    interval: 30s
    input_series:
      - *running
      - series: flink_jobmanager_job_numberOfFailedCheckpoints{job="pier", job_name="otolith"}
        values: 0x20 1+1x99
      - series: flink_jobmanager_job_numberOfCompletedCheckpoints{job="pier", job_name="otolith"}
        values: 0+10x120
    promql_expr_test:
      - expr: *now
        eval_time: 19m
        exp_samples: []
      - expr: *now
        eval_time: 22m
        exp_samples: [{labels: '{alertname="OtolithCheckpointsFail", job="pier"}', value: 1}]

  - name: checkpoints hang
    interval: 30s
    input_series:
      - *running
      - series: flink_jobmanager_job_numberOfCompletedCheckpoints{job="pier", job_name="otolith"}
        values: 0+15x20 300x99
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 16m
        exp_samples: [{labels: '{alertname="OtolithCheckpointsStalled", job="pier"}', value: 1}]

  - name: the lag grows
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_lagSeconds{job="pier"}
        values: 0+5x120
      - series: flink_taskmanager_job_task_operator_otolith_lagSeconds{job="pier", subtask_index="1"}
        values: 0x120
    promql_expr_test:
      - expr: *now
        eval_time: 15m
        exp_samples: []
      - expr: *now
        eval_time: 18m
        exp_samples: [{labels: '{alertname="OtolithJobLags", job="pier"}', value: 1}]

  - name: a hydrophone stays silent, across a restart
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_silentStatuses{job="pier"}
        values: 0x20 1 1 2 2 3 3 4 4 5 5 6 6 7 7 0 0 1 1 2 2 3 3 4x70
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 16m
        exp_samples: [{labels: '{alertname="OtolithHydrophoneSilent", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 20m
        exp_samples: [{labels: '{alertname="OtolithHydrophoneSilent", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 30m
        exp_samples: []

  - name: digital silence
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_lowestNoiseDbfs{job="pier"}
        values: -60x60 -200x59
    promql_expr_test:
      - expr: *now
        eval_time: 31m
        exp_samples: []
      - expr: *now
        eval_time: 40m
        exp_samples: [{labels: '{alertname="OtolithHydrophoneDead", job="pier"}', value: 1}]

  - name: only the recorder's noise is left
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_lowestNoiseDbfs{job="pier"}
        values: -60x60 -105x59
    promql_expr_test:
      - expr: *now
        eval_time: 34m
        exp_samples: []
      - expr: *now
        eval_time: 40m
        exp_samples: [{labels: '{alertname="OtolithNoiseFell", job="pier"}', value: 1}]

  - name: as many fail as decode, over the passes
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_decoded{job="pier", operator_name="cancel_1"}
        values: 0+3x120
      - series: flink_taskmanager_job_task_operator_otolith_decoded{job="pier", operator_name="cancel_3"}
        values: 0+2x120
      - series: flink_taskmanager_job_task_operator_otolith_undecoded{job="pier"}
        values: 0+5x120
    promql_expr_test:
      - expr: *now
        eval_time: 20m
        exp_samples: [{labels: '{alertname="OtolithPacketsFail", job="pier"}', value: 1}]

  - name: a few failures in empty water
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_decoded{job="pier"}
        values: 0x120
      - series: flink_taskmanager_job_task_operator_otolith_undecoded{job="pier"}
        values: 0x20 2x20 4x78
    promql_expr_test:
      - expr: *ever
        eval_time: 55m
        exp_samples: []

  - name: one more of clippedMicros, then a restart, then one before a new series is first scraped
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_clippedMicros{job="pier"}
        values: 0x30 1x29 0x18 stale
      - series: flink_taskmanager_job_task_operator_otolith_clippedMicros{job="pier", task_attempt_num="1"}
        values: _x82 1x38
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 17m
        exp_samples: [{labels: '{alertname="OtolithClipping", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 32m
        exp_samples: []
      - expr: *now
        eval_time: 42m
        exp_samples: [{labels: '{alertname="OtolithClipping", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 55m
        exp_samples: []

  - name: one more of gaps, then a restart, then one before a new series is first scraped
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_gaps{job="pier"}
        values: 0x30 1x29 0x18 stale
      - series: flink_taskmanager_job_task_operator_otolith_gaps{job="pier", task_attempt_num="1"}
        values: _x82 1x38
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 17m
        exp_samples: [{labels: '{alertname="OtolithGaps", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 32m
        exp_samples: []
      - expr: *now
        eval_time: 42m
        exp_samples: [{labels: '{alertname="OtolithGaps", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 55m
        exp_samples: []

  - name: one more of lateBlocks, then a restart, then one before a new series is first scraped
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_lateBlocks{job="pier"}
        values: 0x30 1x29 0x18 stale
      - series: flink_taskmanager_job_task_operator_otolith_lateBlocks{job="pier", task_attempt_num="1"}
        values: _x82 1x38
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 17m
        exp_samples: [{labels: '{alertname="OtolithLateBlocks", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 32m
        exp_samples: []
      - expr: *now
        eval_time: 42m
        exp_samples: [{labels: '{alertname="OtolithLateBlocks", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 55m
        exp_samples: []

  - name: one more of rejects, then a restart, then one before a new series is first scraped
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_rejects{job="pier"}
        values: 0x30 1x29 0x18 stale
      - series: flink_taskmanager_job_task_operator_otolith_rejects{job="pier", task_attempt_num="1"}
        values: _x82 1x38
    promql_expr_test:
      - expr: *now
        eval_time: 14m
        exp_samples: []
      - expr: *now
        eval_time: 17m
        exp_samples: [{labels: '{alertname="OtolithRejects", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 32m
        exp_samples: []
      - expr: *now
        eval_time: 42m
        exp_samples: [{labels: '{alertname="OtolithRejects", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 55m
        exp_samples: []

  - name: a missed scrape does not make old events new
    interval: 30s
    input_series:
      - *running
      - series: flink_taskmanager_job_task_operator_otolith_gaps{job="pier"}
        values: 0 5x40 stale _x11 5x66
    promql_expr_test:
      - expr: *now
        eval_time: 15m
        exp_samples: []
      - expr: *now
        eval_time: 29m
        exp_samples: []
      - expr: *now
        eval_time: 32m
        exp_samples: []
      - expr: *now
        eval_time: 36m
        exp_samples: []

  - name: one collision exhausts a ration, and later a hydrophone is jammed for ten minutes
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x100
      - series: flink_taskmanager_job_task_operator_otolith_overRation{job="pier"}
        values: 0x10 2x9 2+40x19 762x59
    promql_expr_test:
      - expr: *now
        eval_time: 9m
        exp_samples: []
      - expr: *now
        eval_time: 13m
        exp_samples: [{labels: '{alertname="OtolithHydrophoneJammed", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 30m
        exp_samples: []

  - name: a clock is wrong for ten minutes
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x300
      - series: flink_taskmanager_job_task_operator_otolith_wrongClockPackets{job="pier"}
        values: 0x20 1+1x19 20x260
    promql_expr_test:
      - expr: *now
        eval_time: 9m
        exp_samples: []
      - expr: *now
        eval_time: 12m
        exp_samples: [{labels: '{alertname="OtolithClocksDisagree", job="pier"}', value: 1}]
      - expr: *now
        eval_time: 90m
        exp_samples: []

  - name: refused frames, and messages that lack parts
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x300
      - series: flink_taskmanager_job_task_operator_otolith_restartedFrames{job="pier"}
        values: 0x20 1x279
      - series: flink_taskmanager_job_task_operator_otolith_noEntryFrames{job="pier"}
        values: 0x40 1x259
      - series: flink_taskmanager_job_task_operator_otolith_incompleteMessages{job="pier"}
        values: 0x10 2x49 3x239
    promql_expr_test:
      - expr: *now
        eval_time: 9m
        exp_samples: []
      - expr: *now
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="OtolithNodeNeedsNewKey", job="pier"}', value: 1}
      - expr: *now
        eval_time: 32m
        exp_samples:
          - {labels: '{alertname="OtolithNodeNeedsNewKey", job="pier"}', value: 1}
          - {labels: '{alertname="OtolithFramesWithNoEntry", job="pier"}', value: 1}
          - {labels: '{alertname="OtolithMessagesIncomplete", job="pier"}', value: 1}
      - expr: *now
        eval_time: 100m
        exp_samples: []

  - name: a node stays silent across a restart of the job, and returns
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x300
      - series: flink_taskmanager_job_task_operator_otolith_user_node_silent{job="pier", node="north", user="7", task_attempt_id="a"}
        values: 0x9 1x10 stale
      - series: flink_taskmanager_job_task_operator_otolith_user_node_silent{job="pier", node="north", user="7", task_attempt_id="b"}
        values: _x30 1x9 0x60
      - series: flink_taskmanager_job_task_operator_otolith_user_node_silent{job="pier", node="south", user="8", task_attempt_id="a"}
        values: 0x100
    promql_expr_test:
      - expr: &named group by (alertname, node, field) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: *named
        eval_time: 13m
        exp_samples:
          - {labels: '{alertname="OtolithNodeSilent", node="north"}', value: 1}
      - expr: *named
        eval_time: 21m
        exp_samples: []
    alert_rule_test:
      - eval_time: 6m
        alertname: OtolithNodeSilent
        exp_alerts:
          - exp_labels: {severity: warning, job: pier, node: north, user: "7"}
            exp_annotations: {summary: The node north (user 7) is silent.}

  - name: values pass their limits, and a node's own limit wins
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x300
      - series: otolith:lower_limit{field="o2"}
        values: 6x100
      - series: otolith:lower_limit{field="o2", node="deep"}
        values: 4x100
      - series: otolith:upper_limit{field="temp"}
        values: 18x100
      - series: otolith:upper_limit{field="temp", node="deep"}
        values: 10x100
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="north", user="7", field="o2", task_attempt_id="a"}
        values: 6x9 5.5x10 stale
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="north", user="7", field="o2", task_attempt_id="b"}
        values: _x30 5.5x9 8x60
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="deep", user="8", field="o2", task_attempt_id="a"}
        values: 5x59 3.5x40
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="north", user="7", field="temp", task_attempt_id="a"}
        values: 12x59 18.5x40
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="deep", user="8", field="temp", task_attempt_id="a"}
        values: 9x59 12x40
    promql_expr_test:
      - expr: *named
        eval_time: 4m
        exp_samples: []
      - expr: *named
        eval_time: 13m
        exp_samples:
          - {labels: '{alertname="OtolithValueLow", node="north", field="o2"}', value: 1}
      - expr: *named
        eval_time: 21m
        exp_samples: []
      - expr: *named
        eval_time: 31m
        exp_samples:
          - {labels: '{alertname="OtolithValueLow", node="deep", field="o2"}', value: 1}
          - {labels: '{alertname="OtolithValueHigh", node="north", field="temp"}', value: 1}
          - {labels: '{alertname="OtolithValueHigh", node="deep", field="temp"}', value: 1}

  - name: a sensor fails, and two limits are misspelt
    interval: 30s
    input_series:
      - series: flink_jobmanager_job_uptime{job="pier", job_name="otolith"}
        values: 1+30000x300
      - series: otolith:lower_limit{field="o2"}
        values: 6x200
      - series: otolith:lower_limit{field="o2", node="north-cage"}
        values: 4x200
      - series: otolith:upper_limit{field="tmep"}
        values: 18x200
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="north_cage", user="7", field="o2", task_attempt_id="a"}
        values: 8x9 NaN NaN NaN NaN 8x190
      - series: flink_taskmanager_job_task_operator_otolith_user_node_field_value{job="pier", node="north_cage", user="7", field="temp", task_attempt_id="a"}
        values: 8x9 NaN NaN NaN NaN 8x190
    promql_expr_test:
      - expr: *named
        eval_time: 4m
        exp_samples: []
      - expr: *named
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="OtolithValueMissing", node="north_cage", field="o2"}', value: 1}
      - expr: *named
        eval_time: 62m
        exp_samples:
          - {labels: '{alertname="OtolithLimitUnused", node="north-cage", field="o2"}', value: 1}
          - {labels: '{alertname="OtolithLimitUnused", field="tmep"}', value: 1}
