apiVersion: 1
providers:
  - name: gecmon
    type: file
    options: {path: /etc/grafana/dashboards}
