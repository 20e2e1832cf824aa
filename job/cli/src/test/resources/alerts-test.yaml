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
