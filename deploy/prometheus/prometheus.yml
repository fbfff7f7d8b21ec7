# Written by `make generate` from deploy/generate/.
global:
  scrape_interval: 30s
  evaluation_interval: 30s
rule_files:
- gecmon.rules.yml
alerting:
  alertmanagers:
  - static_configs:
    - targets:
      - 127.0.0.1:9093
scrape_configs:
- job_name: gecmon
  static_configs:
  - targets:
    - 127.0.0.1:9853
