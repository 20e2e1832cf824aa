# Kafka, Flink, the job, a simulated feed and Prometheus on one machine, for trying Otolith out:
#   docker compose -f docker/compose.yaml up --build --scale taskmanager=2
# Then `./otolith tail` on the host prints the packets. Flink's page is at http://127.0.0.1:8081, and the alerts are at
# http://127.0.0.1:9090/alerts.

# Each service builds the image, from one cache. Under a shared name, Compose would first look for it in a registry.
x-otolith: &otolith
  build:
    context: ..
    dockerfile: docker/Dockerfile
  restart: unless-stopped

x-flink: &flink
  <<: *otolith
  volumes:
    - state:/state
  environment:
    # The image's entry script removes every space from these, and takes a comment for a key.
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      rest.address: jobmanager
      jobmanager.scheduler: adaptive
      taskmanager.numberOfTaskSlots: 2
      taskmanager.memory.managed.size: 0m
      execution.checkpointing.dir: file:///state/checkpoints
      execution.checkpointing.num-retained: 3
      execution.checkpointing.savepoint-dir: file:///state/savepoints
      metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
      metrics.reporter.prometheus.port: 9249
    # Flink's scripts take this for env.java.opts.taskmanager, and add the image's own flags.
    FLINK_ENV_JAVA_OPTS_TM: --add-modules=jdk.incubator.vector -XX:CompileCommand=dontinline,org.otolith.modem.kernel.vector.*::*

services:
  kafka:
    image: apache/kafka:4.2.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9092:9092
    # The topics must last as long as the checkpoints that point into them.
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:19093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://localhost:19093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_TRANSACTION_MAX_TIMEOUT_MS: 604800000
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:19092", "--list"]
      interval: 10s
      timeout: 20s
      retries: 10

  # It holds the job, so there is never a second one. The adaptive scheduler uses the slots that there are, up to this
  # parallelism. --jars takes every word up to the next option that Flink knows, so it cannot come last of those.
  jobmanager:
    <<: *flink
    command: ["job.sh", "/state",
              "--jars", "local:///opt/otolith/cluster/otolith-job.jar", "--job-classname", "org.otolith.pipeline.ClusterJob",
              "--bootstrap-servers", "kafka:19092", "--retention-hours", "1", "--parallelism", "12", "--users", "1-3"]
    ports:
      - 127.0.0.1:8081:8081
    depends_on:
      kafka:
        condition: service_healthy

  taskmanager:
    <<: *flink
    command: taskmanager
    depends_on:
      - jobmanager

  feed:
    <<: *otolith
    entrypoint: ["feed.sh"]
    command: ["--bootstrap-servers", "kafka:19092", "--retention-hours", "1"]
    # As a container's first process, a shell would not get the signal to stop.
    init: true
    depends_on:
      kafka:
        condition: service_healthy

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yaml:/etc/prometheus/alerts.yaml:ro

volumes:
  kafka:
    name: otolith-kafka
  state:
    name: otolith-state
