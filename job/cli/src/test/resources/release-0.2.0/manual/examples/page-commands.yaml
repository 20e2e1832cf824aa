users: 1-3, 7
max-speed: 0.5
bootstrap-servers: kafka.example.org:9093
kafka-config: client.properties
