# Every API process reports the same state of the auction, so these rules take the max over them and never the sum.
groups:
  - name: dayahead-service
    rules:
      - alert: DayaheadDown
        expr: absent(up{job="dayahead"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No API process answers
      - alert: DayaheadStoreUnavailable
        expr: dayahead_store_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot read the store, and refuses uploads"
      - alert: DayaheadNoWorkers
        expr: max(dayahead_workers) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No worker is connected, so no session can be cleared
      - alert: DayaheadQueueStalled
        expr: max(dayahead_sessions{status="queued"}) > 0 and max(dayahead_sessions{status="running"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Sessions are queued and none is running
      - alert: DayaheadServerErrors
        expr: sum by (instance) (rate(dayahead_http_request_duration_seconds_count{status=~"5.."}[5m])) > 0.01
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} keeps answering with server errors"
      - alert: DayaheadSlowStatus
        expr: >-
          histogram_quantile(0.99, sum by (le)
          (rate(dayahead_http_request_duration_seconds_bucket{route="/v1/sessions/:id"}[5m]))) > 0.25
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: One status poll in a hundred takes more than 250 ms

  - name: dayahead-auction
    rules:
      - alert: DayaheadSessionFailed
        expr: time() - max by (code) (dayahead_last_failure_timestamp_seconds) < 900
        labels: { severity: critical }
        annotations:
          summary: A session failed with {{ $labels.code }} in the last 15 minutes
      - alert: DayaheadNoValidResult
        expr: max(dayahead_running_without_result_seconds) > 300
        labels: { severity: critical }
        annotations:
          summary: A session has run for half of the regulation's 10 minutes without a valid result
      - alert: DayaheadRunOverdue
        expr: max(dayahead_running_seconds) > 660
        labels: { severity: warning }
        annotations:
          summary: A session has run for more than 11 minutes
      # Set the hour, which is in UTC, to your own deadline for publishing.
      - alert: DayaheadNoResultForTomorrow
        expr: (max(dayahead_result_delivery_day_timestamp_seconds) or vector(0)) < time() and hour() >= 13
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: It is past 13:00 UTC and tomorrow has no result

  # Each of these fires for the hour after the result is published.
  - name: dayahead-result
    rules:
      - alert: DayaheadLargeGap
        expr: max(dayahead_result_gap_eur) > 10000 and time() - max(dayahead_result_timestamp_seconds) < 3600
        labels: { severity: warning }
        annotations:
          summary: The result may be up to {{ $value | humanize }} EUR of welfare short of the best
      - alert: DayaheadCurtailment
        expr: >-
          max by (side) (dayahead_result_curtailed_mwh) > 0
          and on () time() - max(dayahead_result_timestamp_seconds) < 3600
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanize }} MWh of price-taking {{ $labels.side }} orders were curtailed"
      - alert: DayaheadPriceAtLimit
        expr: max(dayahead_result_price_at_limit_seconds) > 0 and time() - max(dayahead_result_timestamp_seconds) < 3600
        labels: { severity: warning }
        annotations:
          summary: A zone's price is at its limit
      - alert: DayaheadDecoupled
        expr: max(dayahead_result_decoupled_zones) > 0 and time() - max(dayahead_result_timestamp_seconds) < 3600
        labels: { severity: warning }
        annotations:
          summary: "The result was cleared with {{ $value }} decoupled zone(s)"
