# The daemon judges limits itself, with delays and deadbands, so these rules pass its alarms on and watch the watcher.
# They expect the scrape job to be named maskwatch.
groups:
  - name: maskwatch
    rules:
      - alert: MaskwatchAlarm
        # The series brings its own severity label. A shelved alarm, or one in maintenance, stays quiet.
        expr: maskwatch_alarm_active == 1 unless on (site, transmitter, alarm) maskwatch_alarm_suppressed == 1
        annotations:
          summary: "{{ $labels.alarm }} on {{ $labels.transmitter }} at {{ $labels.site }}"

      - alert: MaskwatchDown
        expr: up{job="maskwatch"} == 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "maskwatch at {{ $labels.instance }} does not answer, so its alarms cannot be seen"

      - alert: MaskwatchNotScraped
        expr: absent(up{job="maskwatch"})
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Prometheus has no target in a job named maskwatch

      - alert: MaskwatchFlakyDevice
        # A device that is wholly lost is the daemon's own device_lost.
        expr: >-
          sum without (kind) (rate(maskwatch_device_errors_total[15m])) / rate(maskwatch_device_polls_total[15m]) > 0.1
          and maskwatch_device_up == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "Over a tenth of the polls of {{ $labels.device }} on {{ $labels.transmitter }} at {{ $labels.site }} fail"
