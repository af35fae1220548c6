# For `promtool test rules`. Each alert stays quiet in one situation, and fires in another.
rule_files: [alerts.yaml]
evaluation_interval: 1m

tests:
  - name: the last worker goes
    interval: 1m
    input_series:
      - {series: 'tripod_bundle_info{pod="a"}', values: 1x10 stale}
    promql_expr_test:
      - {expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})', eval_time: 13m, exp_samples: []}
      - {expr: *firing, eval_time: 17m, exp_samples: [{labels: '{alertname="TripodNoWorkerServing"}', value: 1}]}

  - name: a partition that two workers report counts once, and a lasting backlog is named
    interval: 1m
    input_series:
      - &serving {series: 'tripod_bundle_info{pod="a"}', values: 1x3000}
      - {series: 'tripod_consumer_lag{pod="a", partition="0"}', values: 8000x40}
      - {series: 'tripod_consumer_lag{pod="b", partition="0"}', values: 8000x40}
      - {series: 'tripod_consumer_lag{pod="b", partition="1"}', values: 0x20 4000x20}
    alert_rule_test:
      - {alertname: TripodLagHigh, eval_time: 25m, exp_alerts: []}
      - alertname: TripodLagHigh
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "12k requests are waiting. Add workers, and partitions if each has only one."}

  - name: clients' mistakes are no errors, but the planner's are
    interval: 1m
    input_series:
      - *serving
      - {series: 'tripod_requests_total{status="ok"}', values: 0+600x40}
      - {series: 'tripod_requests_total{status="invalid_request"}', values: 0+600x40}
      - {series: 'tripod_requests_total{status="internal_error"}', values: 0x20 12+12x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 35m, exp_samples: [{labels: '{alertname="TripodInternalErrors"}', value: 1}]}

  - name: a brief outage passes, and a long one does not
    interval: 1m
    input_series:
      - *serving
      - {series: tripod_kafka_errors_total, values: 0 5x30 6+1x30}
      - {series: tripod_cache_errors_total, values: 0 5x30 6+1x30}
      - {series: tripod_store_errors_total, values: 0 5x30 6+1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - expr: *firing
        eval_time: 55m
        exp_samples:
          - {labels: '{alertname="TripodKafkaErrors"}', value: 1}
          - {labels: '{alertname="TripodCacheErrors"}', value: 1}
          - {labels: '{alertname="TripodStoreUnreachable"}', value: 1}

  - name: one dead letter
    interval: 1m
    input_series:
      - *serving
      - {series: tripod_dead_letters_total, values: 0x5 1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 8m, exp_samples: [{labels: '{alertname="TripodDeadLetters"}', value: 1}]}
      - {expr: *firing, eval_time: 30m, exp_samples: []}

  - name: a swap fails, and then the version is rolled back
    interval: 1m
    input_series:
      - *serving
      - {series: 'tripod_swaps_total{pod="a", result="failed"}', values: 0x5 1x30}
      - {series: 'tripod_bundle_stale{pod="a"}', values: 0x5 1x10 0x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: [{labels: '{alertname="TripodSwapFailed"}', value: 1}]}
      - {expr: *firing, eval_time: 20m, exp_samples: []}

  - name: a source fails for good, and then the workers fall back
    interval: 1m
    input_series:
      - *serving
      - {series: 'tripod_live_snapshots_total{result="new"}', values: 0+6x10 60x40}
      - {series: 'tripod_live_snapshots_total{result="unavailable"}', values: 0x10 6+6x40}
      - {series: 'tripod_live_serving{pod="a"}', values: 1x5 0 1x9 0x35}
    promql_expr_test:
      - {expr: *firing, eval_time: 14m, exp_samples: []}
      - {expr: *firing, eval_time: 20m, exp_samples: [{labels: '{alertname="TripodLiveFellBack"}', value: 1}]}
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="TripodLiveFellBack"}', value: 1}
          - {labels: '{alertname="TripodLiveFailing"}', value: 1}

  - name: a timetable that ends after 50 hours is never renewed
    interval: 1m
    input_series:
      - *serving
      - {series: tripod_bundle_end_timestamp_seconds, values: 180000x3000}
    promql_expr_test:
      - {expr: *firing, eval_time: 1h, exp_samples: []}
      - {expr: *firing, eval_time: 3h, exp_samples: [{labels: '{alertname="TripodTimetableRunningOut"}', value: 1}]}
      - expr: *firing
        eval_time: 39h
        exp_samples:
          - {labels: '{alertname="TripodTimetableRunningOut"}', value: 1}
          - {labels: '{alertname="TripodTimetableEnding"}', value: 1}
