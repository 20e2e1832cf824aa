# For the Flink Kubernetes operator, 1.15 or later. Set the image and the brokers, and first create, in a namespace that
# has the operator's service account flink:
#   the claim otolith-state, which user 9999 of every pod can write to (ReadWriteMany)
#   kubectl create secret generic otolith-kafka --from-file=client.properties
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: otolith
spec:
  image: otolith:0.3.0
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    taskmanager.memory.managed.size: 0m
    high-availability.type: kubernetes
    high-availability.storageDir: file:///state/ha
    execution.checkpointing.dir: file:///state/checkpoints
    execution.checkpointing.num-retained: "3"
    execution.checkpointing.savepoint-dir: file:///state/savepoints
    metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
    metrics.reporter.prometheus.port: "9249"
    env.java.opts.taskmanager: --add-modules=jdk.incubator.vector -XX:CompileCommand=dontinline,org.otolith.modem.kernel.vector.*::*
  jobManager:
    resource:
      cpu: 1
      memory: 2048m
  taskManager:
    resource:
      cpu: 4
      memory: 4096m
  podTemplate:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9249"
    spec:
      securityContext:
        runAsNonRoot: true
        fsGroup: 9999
      containers:
        - name: flink-main-container
          ports:
            - name: metrics
              containerPort: 9249
          volumeMounts:
            - name: state
              mountPath: /state
            - name: kafka
              mountPath: /etc/otolith
              readOnly: true
      volumes:
        - name: state
          persistentVolumeClaim:
            claimName: otolith-state
        - name: kafka
          secret:
            secretName: otolith-kafka
  job:
    jarURI: local:///opt/otolith/cluster/otolith-job.jar
    entryClass: org.otolith.pipeline.ClusterJob
    parallelism: 4
    upgradeMode: savepoint
    args:
      - --bootstrap-servers=kafka:9092
      - --kafka-config=/etc/otolith/client.properties
      - --users=1-16
