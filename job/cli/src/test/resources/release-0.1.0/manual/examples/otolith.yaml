# For --config, on every command and on the cluster jar. docs/commands.md lists all keys.
users: 1-6
max-speed: 1
checkpoint-interval: 2s
delivery: exactly-once

# Without these, run starts a broker of its own, and the other commands find it.
# bootstrap-servers: kafka.example.org:9093
# kafka-config: client.properties

arrays:
  harbour:
    hydrophones: [harbour-ch0, harbour-ch1]
    max-delay: 100ms
