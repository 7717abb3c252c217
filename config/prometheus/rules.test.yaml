# promtool test rules rules.test.yaml
rule_files: [rules.yaml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - series: maskwatch_alarm_active{site="ridge",transmitter="k27ab",alarm="vswr",severity="critical"}
        values: 0 1 1 1 0
      - series: maskwatch_alarm_suppressed{site="ridge",transmitter="k27ab",alarm="vswr"}
        values: _ _ 1 stale
    alert_rule_test:
      - { eval_time: 0m, alertname: MaskwatchAlarm }
      - &firing
        eval_time: 1m
        alertname: MaskwatchAlarm
        exp_alerts:
          - exp_labels: { site: ridge, transmitter: k27ab, alarm: vswr, severity: critical }
            exp_annotations: { summary: vswr on k27ab at ridge }
      - { eval_time: 2m, alertname: MaskwatchAlarm }
      - { <<: *firing, eval_time: 3m }
      - { eval_time: 4m, alertname: MaskwatchAlarm }

  - interval: 1m
    input_series:
      - series: up{job="maskwatch",instance="ridge:9794"}
        values: 1 0 0 1 0 0 0 0 stale
    alert_rule_test:
      - { eval_time: 2m, alertname: MaskwatchDown }
      - eval_time: 7m
        alertname: MaskwatchDown
        exp_alerts:
          - exp_labels: { job: maskwatch, instance: "ridge:9794", severity: critical }
            exp_annotations: { summary: "maskwatch at ridge:9794 does not answer, so its alarms cannot be seen" }
      - { eval_time: 12m, alertname: MaskwatchNotScraped }
      - eval_time: 18m
        alertname: MaskwatchNotScraped
        exp_alerts:
          - exp_labels: { job: maskwatch, severity: warning }
            exp_annotations: { summary: Prometheus has no target in a job named maskwatch }

  - interval: 1m
    input_series:
      - { series: 'maskwatch_device_polls_total{site="ridge",transmitter="a",device="flaky"}', values: 0+60x60 }
      - {
          series: 'maskwatch_device_errors_total{site="ridge",transmitter="a",device="flaky",kind="timeout"}',
          values: 0+4x60,
        }
      - {
          series: 'maskwatch_device_errors_total{site="ridge",transmitter="a",device="flaky",kind="garbled"}',
          values: 0+4x60,
        }
      - { series: 'maskwatch_device_up{site="ridge",transmitter="a",device="flaky"}', values: 1+0x60 }
      - { series: 'maskwatch_device_polls_total{site="ridge",transmitter="a",device="fair"}', values: 0+60x60 }
      - {
          series: 'maskwatch_device_errors_total{site="ridge",transmitter="a",device="fair",kind="timeout"}',
          values: 0+4x60,
        }
      - { series: 'maskwatch_device_up{site="ridge",transmitter="a",device="fair"}', values: 1+0x60 }
      - { series: 'maskwatch_device_polls_total{site="ridge",transmitter="a",device="lost"}', values: 0+60x60 }
      - {
          series: 'maskwatch_device_errors_total{site="ridge",transmitter="a",device="lost",kind="connect"}',
          values: 0+60x60,
        }
      - { series: 'maskwatch_device_up{site="ridge",transmitter="a",device="lost"}', values: 0+0x60 }
    alert_rule_test:
      - { eval_time: 20m, alertname: MaskwatchFlakyDevice }
      - eval_time: 50m
        alertname: MaskwatchFlakyDevice
        exp_alerts:
          - exp_labels: { site: ridge, transmitter: a, device: flaky, severity: warning }
            exp_annotations: { summary: Over a tenth of the polls of flaky on a at ridge fail }
