groups:
  - name: tripod
    rules:
      - alert: TripodNoWorkerServing
        # Lag is reported by the workers, so it falls silent with them.
        expr: absent(tripod_bundle_info)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker has a version loaded. Look at the workers' /readyz, and at `tripod versions`.

      - alert: TripodLagHigh
        # During a rebalance two workers may report one partition.
        expr: sum by (namespace) (max by (namespace, partition) (tripod_consumer_lag)) > 10000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanize }} requests are waiting. Add workers, and partitions if each has only one."

      - alert: TripodInternalErrors
        expr: |
          sum by (namespace) (rate(tripod_requests_total{status="internal_error"}[5m]))
            / sum by (namespace) (rate(tripod_requests_total[5m])) > 0.001
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail inside the planner. The workers' logs say why."

      - alert: TripodKafkaErrors
        expr: sum by (namespace) (rate(tripod_kafka_errors_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Workers keep failing to fetch, send or commit. Check the brokers and the workers' access.

      - alert: TripodCacheErrors
        expr: sum by (namespace) (rate(tripod_cache_errors_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Reads or writes of the cache keep failing, so workers search more. Their logs say why.

      - alert: TripodDeadLetters
        expr: sum by (namespace) (increase(tripod_dead_letters_total[15m])) > 0
        labels: {severity: info}
        annotations:
          summary: Some messages could not be replied to. The dead-letter topic has each with its reason.

      - alert: TripodSwapFailed
        expr: |
          max by (namespace) (
            increase(tripod_swaps_total{result="failed"}[1h]) > 0 and ignoring (result) tripod_bundle_stale == 1
          )
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: Workers cannot load the current version and serve an older one. Build again, or roll back.

      - alert: TripodStoreUnreachable
        expr: sum by (namespace) (rate(tripod_store_errors_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Workers cannot read the store. They keep serving, but new ones cannot start.

      - alert: TripodLiveFellBack
        expr: min by (namespace, profile) (tripod_live_serving) == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: Live updates have run out, so workers serve the schedule. The log of `tripod live` says why.

      - alert: TripodLiveFailing
        expr: |
          sum by (namespace) (rate(tripod_live_snapshots_total{result=~"stale|invalid|unavailable"}[5m])) > 0
            or sum by (namespace) (rate(tripod_live_updates_total{result="failed"}[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A source keeps giving no usable snapshot, or updates keep failing. The log of `tripod live` says why.

      - alert: TripodTimetableRunningOut
        expr: min by (namespace) (tripod_bundle_end_timestamp_seconds) - time() < 48 * 3600
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The timetable ends within two days. The last build's log says whether it failed or the feed ends.

      - alert: TripodTimetableEnding
        expr: min by (namespace) (tripod_bundle_end_timestamp_seconds) - time() < 12 * 3600
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The timetable ends within 12 hours, or has ended. Later requests get outside_service_dates.
