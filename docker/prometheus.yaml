# For the Prometheus of compose.yaml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yaml

scrape_configs:
  - job_name: otolith
    # A service's name gives the address of each of its containers.
    dns_sd_configs:
      - names: [jobmanager, taskmanager]
        type: A
        port: 9249
