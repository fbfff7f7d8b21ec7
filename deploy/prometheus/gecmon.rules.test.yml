# promtool test rules deploy/prometheus/gecmon.rules.test.yml
rule_files: [gecmon.rules.yml]
evaluation_interval: 1m

tests:
  - name: a storm climbs through the levels, and two daemons raise each alert once
    interval: 1m
    input_series:
      - {series: 'gecmon_build_info{job="gecmon",instance="a",mode="live"}', values: 1x300}
      - {series: 'gecmon_build_info{job="gecmon",instance="b",mode="live"}', values: 1x300}
      - {series: 'gecmon_alert_level{job="gecmon",instance="a"}', values: 0 1 2 3 4 5 0x294}
      - {series: 'gecmon_alert_level{job="gecmon",instance="b"}', values: 0 1 1 3 4 4 0x294}
      - {series: 'up{job="gecmon",instance="a"}', values: 1x300}
    alert_rule_test:
      - eval_time: 3m
        alertname: GecmonModerateStorm
        exp_alerts:
          - exp_labels: {mode: live, level: "3", severity: page}
            exp_annotations:
              summary: "Moderate geomagnetic storm: Dst has reached -50 nT."
              runbook: Expect a disturbed ionosphere for a day or two. Open the Storm watch dashboard or gecmon's status page.
    promql_expr_test:
      - {eval_time: 0m, expr: ALERTS, exp_samples: []}
      - eval_time: 1m
        expr: &firing count by (alertname) (ALERTS{alertstate="firing"})
        exp_samples: [&onset {labels: '{alertname="GecmonStormOnset"}', value: 1}]
      - eval_time: 2m
        expr: *firing
        exp_samples: [*onset, &warning {labels: '{alertname="GecmonStormWarning"}', value: 1}]
      - eval_time: 4m
        expr: *firing
        exp_samples:
          - *onset
          - *warning
          - {labels: '{alertname="GecmonModerateStorm"}', value: 1}
          - {labels: '{alertname="GecmonIntenseStorm"}', value: 1}
      - {eval_time: 2h, expr: 'count(ALERTS{alertname="GecmonExtremeStorm"})', exp_samples: [{labels: "{}", value: 1}]}
      - {eval_time: 4h, expr: ALERTS, exp_samples: []}

  - name: phases
    interval: 1m
    input_series:
      - {series: 'gecmon_build_info{job="gecmon",instance="a",mode="live"}', values: 1x3}
      - {series: 'gecmon_ionospheric_phase{job="gecmon",instance="a",product="code"}', values: 0 1 -1 0}
    promql_expr_test:
      - {eval_time: 0m, expr: *firing, exp_samples: []}
      - {eval_time: 1m, expr: *firing, exp_samples: [{labels: '{alertname="GecmonPositivePhase"}', value: 1}]}
      - {eval_time: 2m, expr: *firing, exp_samples: [{labels: '{alertname="GecmonNegativePhase"}', value: 1}]}

  - name: everything is wrong, and each alert waits its time
    interval: 1m
    input_series:
      - {series: 'up{job="gecmon",instance="a"}', values: 1x130}
      - {series: 'up{job="gecmon",instance="b"}', values: 0x130}
      - {series: 'gecmon_build_info{job="gecmon",instance="a",mode="live"}', values: 1x130}
      - {series: 'gecmon_feed_state{feed="kyoto",state="stale"}', values: 1x130}
      - {series: 'gecmon_feed_state{feed="omni",state="ok"}', values: 1x130}
      - {series: 'gecmon_feed_up{feed="gfz"}', values: 0x130}
      - {series: 'gecmon_feed_up{feed="omni"}', values: 1x130}
      - {series: 'gecmon_hook_pending_messages{hook="pager"}', values: 2x130}
      - {series: 'gecmon_hook_pending_messages{hook="chat"}', values: 1 0x129}
      - {series: gecmon_store_writable, values: 0x130}
      - {series: gecmon_store_damaged_files, values: 1x130}
      - {series: gecmon_config_last_reload_successful, values: 0x130}
    promql_expr_test:
      - eval_time: 1m
        expr: *firing
        exp_samples:
          - &damaged {labels: '{alertname="GecmonStoreDamaged"}', value: 1}
          - &reload {labels: '{alertname="GecmonReloadFailed"}', value: 1}
      - eval_time: 125m
        expr: *firing
        exp_samples:
          - *damaged
          - *reload
          - &down {labels: '{alertname="GecmonDown"}', value: 1}
          - {labels: '{alertname="GecmonLevelUnknown"}', value: 1}
          - {labels: '{alertname="GecmonFeedStale"}', value: 1}
          - {labels: '{alertname="GecmonFeedFailing"}', value: 1}
          - {labels: '{alertname="GecmonHookFailing"}', value: 1}
          - {labels: '{alertname="GecmonStoreUnwritable"}', value: 1}

  - name: a daemon that is not even scraped is down
    interval: 1m
    input_series: []
    promql_expr_test:
      - {eval_time: 6m, expr: *firing, exp_samples: [*down]}
