# An example for Prometheus. List every API process; workers have nothing to scrape.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: dayahead
    static_configs:
      - targets: ["localhost:3000"]
    # With API keys, give Prometheus a monitor's key:
    # authorization:
    #   credentials_file: /etc/prometheus/dayahead.key
