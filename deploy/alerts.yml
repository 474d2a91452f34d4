# Alert rules for Prometheus. Scrape every node under the job "swarmdeck"; docs/paging.md shows how.

groups:
  - name: swarmdeck
    rules:
      - alert: SwarmdeckDown
        expr: up{job="swarmdeck"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} does not answer. It cannot page anybody itself.'

      - alert: SwarmdeckNotScraped
        expr: absent(up{job="swarmdeck"})
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: 'No target has the job "swarmdeck", so no other rule here can fire.'

      - alert: SwarmdeckCannotStore
        expr: swarmdeck_database_up == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: 'The database of {{ $labels.instance }} is away, frozen or full.'

      - alert: SwarmdeckChangesWait
        expr: swarmdeck_unstored_changes > 100
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: 'Changes of {{ $labels.installation }} are piling up before the database.'

      - alert: SwarmdeckRedisLost
        expr: swarmdeck_redis_up == 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} has lost Redis or its place in the cluster.'

      - alert: SwarmdeckNodeLost
        expr: swarmdeck_nodes < max_over_time(swarmdeck_nodes[12h])
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} counts fewer nodes than it did.'

      - alert: SwarmdeckDiskLow
        expr: swarmdeck_disk_free_bytes < 2^31 and swarmdeck_disk_free_bytes < 0.1 * swarmdeck_disk_size_bytes
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'The disk of {{ $labels.instance }} is nearly full.'

      - alert: SwarmdeckDiskFilling
        expr: predict_linear(swarmdeck_disk_free_bytes[2h], 24 * 3600) < 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: 'At this rate the disk of {{ $labels.instance }} is full within a day.'

      - alert: SwarmdeckFaulted
        expr: swarmdeck_faulted == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'A fault halts {{ $labels.installation }}.'

      - alert: SwarmdeckSubsystemUnwell
        expr: swarmdeck_subsystem_healthy == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.subsystem }} of {{ $labels.installation }} is not well.'

      - alert: SwarmdeckUnanswered
        expr: swarmdeck_open_attention_requests{severity="critical"} > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: 'Nobody has answered a critical request of {{ $labels.installation }}.'

      - alert: SwarmdeckPagesRefused
        expr: swarmdeck_failing_pages > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: 'A webhook refuses the pages of {{ $labels.instance }}.'

      - alert: SwarmdeckLoopLate
        expr: rate(swarmdeck_missed_ticks_total[5m]) > 0.05 * rate(swarmdeck_ticks_total[5m])
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'The control loop of {{ $labels.installation }} misses over 5% of its ticks.'

      - alert: SwarmdeckRefusing
        expr: rate(swarmdeck_refusals_total[5m]) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} keeps refusing {{ $labels.limit }}.'
