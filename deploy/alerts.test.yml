# For `promtool test rules`: a quiet night wakes nobody, and each trouble does.

rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="swarmdeck", instance="a"}', values: 1x80 0x10 }
      - { series: 'swarmdeck_database_up{instance="a"}', values: 1x80 0x10 }
      - { series: 'swarmdeck_redis_up{instance="a"}', values: 1x80 0x10 }
      - { series: 'swarmdeck_nodes{instance="a"}', values: 2x80 1x10 }
      - { series: 'swarmdeck_disk_size_bytes{instance="a"}', values: 1e11x91 }
      - { series: 'swarmdeck_disk_free_bytes{instance="a"}', values: 5e10x80 1e9x10 }
      - { series: 'swarmdeck_failing_pages{instance="a"}', values: 0x80 1x10 }
      - { series: 'swarmdeck_faulted{installation="taipan"}', values: 0x80 1x10 }
      - { series: 'swarmdeck_unstored_changes{installation="taipan"}', values: 2x80 500x10 }
      - { series: 'swarmdeck_open_attention_requests{installation="taipan", severity="critical"}', values: 0x80 1x10 }
      - { series: 'swarmdeck_ticks_total{installation="taipan"}', values: 0+240x91 }
      - { series: 'swarmdeck_missed_ticks_total{installation="taipan"}', values: 0+1x91 }
    promql_expr_test:
      - expr: count(ALERTS)
        eval_time: 80m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 91m
        exp_samples:
          - { labels: '{alertname="SwarmdeckDown"}', value: 1 }
          - { labels: '{alertname="SwarmdeckCannotStore"}', value: 1 }
          - { labels: '{alertname="SwarmdeckRedisLost"}', value: 1 }
          - { labels: '{alertname="SwarmdeckNodeLost"}', value: 1 }
          - { labels: '{alertname="SwarmdeckDiskLow"}', value: 1 }
          - { labels: '{alertname="SwarmdeckPagesRefused"}', value: 1 }
          - { labels: '{alertname="SwarmdeckFaulted"}', value: 1 }
          - { labels: '{alertname="SwarmdeckChangesWait"}', value: 1 }
          - { labels: '{alertname="SwarmdeckUnanswered"}', value: 1 }

  - interval: 1m
    input_series:
      - { series: 'swarmdeck_disk_free_bytes{instance="a"}', values: 50000000000-100000000x90 }
      - { series: 'swarmdeck_subsystem_healthy{installation="taipan", subsystem="Vacuum"}', values: 0x90 }
      - { series: 'swarmdeck_ticks_total{installation="taipan"}', values: 0+240x90 }
      - { series: 'swarmdeck_missed_ticks_total{installation="taipan"}', values: 0+30x90 }
      - { series: 'swarmdeck_refusals_total{instance="a", limit="uploads"}', values: 0+1x90 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 90m
        exp_samples:
          - { labels: '{alertname="SwarmdeckNotScraped"}', value: 1 }
          - { labels: '{alertname="SwarmdeckDiskFilling"}', value: 1 }
          - { labels: '{alertname="SwarmdeckSubsystemUnwell"}', value: 1 }
          - { labels: '{alertname="SwarmdeckLoopLate"}', value: 1 }
          - { labels: '{alertname="SwarmdeckRefusing"}', value: 1 }
