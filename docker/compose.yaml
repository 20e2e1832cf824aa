# Kafka, Flink, the job and a simulated feed on one machine, for trying Otolith out:
#   docker compose -f docker/compose.yaml up --build --scale taskmanager=2
# Then `./otolith tail` on the host prints the packets, and Flink's page is at http://127.0.0.1:8081.

x-flink: &flink
  image: otolith
  volumes:
    - state:/state
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      rest.address: jobmanager
      jobmanager.scheduler: adaptive
      taskmanager.numberOfTaskSlots: 2
      taskmanager.memory.managed.size: 0m
      execution.checkpointing.dir: file:///state/checkpoints
      execution.checkpointing.savepoint-dir: file:///state/savepoints
      env.java.opts.taskmanager: --add-modules=jdk.incubator.vector -XX:CompileCommand=dontinline,org.otolith.modem.kernel.vector.*::*

services:
  kafka:
    image: apache/kafka:4.2.0
    ports:
      - 127.0.0.1:9092:9092
    environment:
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

  jobmanager:
    <<: *flink
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: jobmanager
    ports:
      - 127.0.0.1:8081:8081

  taskmanager:
    <<: *flink
    command: taskmanager
    restart: unless-stopped
    depends_on:
      - jobmanager

  # The adaptive scheduler uses the slots that there are, up to this parallelism.
  job:
    <<: *flink
    command: ["flink", "run", "--detached", "/opt/otolith/cluster/otolith-job.jar",
              "--bootstrap-servers", "kafka:19092", "--parallelism", "12", "--users", "1-3"]
    depends_on:
      kafka:
        condition: service_healthy
      jobmanager:
        condition: service_started

  feed:
    image: otolith
    command: ["feed.sh", "--bootstrap-servers", "kafka:19092"]
    restart: unless-stopped
    depends_on:
      kafka:
        condition: service_healthy

volumes:
  state:
