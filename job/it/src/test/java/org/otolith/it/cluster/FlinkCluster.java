package org.otolith.it.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;

/** A standalone Flink cluster as separate processes. It has Flink's jars alone, so the job must bring all else. */
final class FlinkCluster {
    static final Path JOB_JAR = Processes.ROOT.resolve("job/pipeline/target/otolith-job.jar");

    private static final Pattern STOCK_JAR =
            Pattern.compile("(flink-(?!connector-kafka)|log4j-|slf4j-|kryo|minlog|objenesis|reflectasm|javassist|jsr305"
                    + "|snakeyaml-engine|snappy|async-profiler"
                    + "|commons-(cli|io|lang3|text|math3|collections|compress)-).*");
    private static final String CONFIG = """
            jobmanager.rpc.address: 127.0.0.1
            jobmanager.rpc.port: %s
            jobmanager.bind-host: 127.0.0.1
            rest.address: 127.0.0.1
            rest.bind-address: 127.0.0.1
            rest.port: %s
            taskmanager.host: 127.0.0.1
            taskmanager.bind-host: 127.0.0.1
            taskmanager.numberOfTaskSlots: 2
            taskmanager.cpu.cores: 1
            taskmanager.memory.task.heap.size: 512m
            taskmanager.memory.task.off-heap.size: 64m
            taskmanager.memory.framework.heap.size: 128m
            taskmanager.memory.framework.off-heap.size: 128m
            taskmanager.memory.network.min: 128m
            taskmanager.memory.network.max: 128m
            taskmanager.memory.managed.size: 16m
            taskmanager.memory.jvm-metaspace.size: 256m
            taskmanager.memory.jvm-overhead.min: 192m
            taskmanager.memory.jvm-overhead.max: 192m
            heartbeat.interval: 1s
            heartbeat.timeout: 30s
            metrics.fetcher.update-interval: 500ms
            execution.checkpointing.dir: %s
            io.tmp.dirs: %s
            """;
    private static final String LOGGING = """
            rootLogger.level = info
            rootLogger.appenderRef.out.ref = out
            appender.out.type = Console
            appender.out.name = out
            appender.out.layout.type = PatternLayout
            appender.out.layout.pattern = %d %p %c{1} %m%n
            """;

    private final Processes processes;
    private final Path conf;
    private final String classPath;
    private final int restPort = EmbeddedBroker.freePort();
    private final HttpClient http = HttpClient.newHttpClient();

    /** Starts a session's job manager. */
    FlinkCluster(Processes processes, Path folder) throws Exception {
        this(processes, folder, "");
        java("org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint", "--configDir", conf)
                .await("Starting the resource manager");
    }

    /** Starts nothing. */
    FlinkCluster(Processes processes, Path folder, String moreConfig) throws Exception {
        this.processes = processes;
        conf = Files.createDirectories(folder.resolve("conf"));
        Files.writeString(
                conf.resolve("config.yaml"),
                CONFIG.formatted(
                                EmbeddedBroker.freePort(),
                                restPort,
                                folder.resolve("checkpoints").toUri(),
                                folder)
                        + moreConfig);
        Files.writeString(conf.resolve("log4j2.properties"), LOGGING);
        try (Stream<Path> jars = Files.list(Processes.BUILT.resolve("lib"))) {
            classPath = jars.filter(jar ->
                            STOCK_JAR.matcher(jar.getFileName().toString()).matches())
                    .map(Path::toString)
                    .collect(Collectors.joining(
                            File.pathSeparator,
                            "",
                            File.pathSeparator + Path.of("target/test-classes").toAbsolutePath()));
        }
    }

    /** Starts a job manager that runs the job by itself. */
    Processes.Child startApplication(Object... args) throws IOException {
        return java(ApplicationEntryPoint.class.getName(), JOB_JAR, args);
    }

    Processes.Child startTaskManager() throws IOException {
        return java(
                "--add-modules=jdk.incubator.vector",
                "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
                "--configDir",
                conf);
    }

    /** The {@code flink} command. */
    Processes.Child flink(Object... args) throws IOException {
        return java("-XX:TieredStopAtLevel=1", "org.apache.flink.client.cli.CliFrontend", args);
    }

    /** {@code flink run}, detached. Returns the job's id once it has a checkpoint. */
    String run(Object... args) throws Exception {
        String id = found(
                "JobID ([0-9a-f]{32})",
                flink(Stream.concat(Stream.of("run", "-d"), Stream.of(args)).toArray())
                        .succeeds());
        while (checkpoints(id, "completed") == 0) {
            assertThat(get("/jobs/" + id).path("state").asText())
                    .as(() -> text("/jobs/" + id + "/exceptions"))
                    .doesNotContain("FAIL");
            Thread.sleep(200);
        }
        return id;
    }

    /** {@code flink stop}. Returns the savepoint's path. */
    String stop(String id) throws Exception {
        return found(
                "Savepoint completed. Path: (\\S+)",
                flink("stop", "-p", conf.resolveSibling("savepoints").toUri(), id)
                        .succeeds());
    }

    int checkpoints(String id, String kind) throws IOException {
        return get("/jobs/" + id + "/checkpoints").path("counts").path(kind).asInt();
    }

    /** The job's own metrics as {@code operator.name}, each summed over the operator's instances. */
    Map<String, Double> metrics(String id) throws IOException {
        Map<String, Double> sums = new TreeMap<>();
        for (JsonNode vertex : get("/jobs/" + id).path("vertices")) {
            String path = "/jobs/" + id + "/vertices/" + vertex.path("id").asText() + "/subtasks/metrics";
            String names = get(path).findValuesAsText("id").stream()
                    .filter(name -> name.contains(".otolith.") && !name.contains("Kafka"))
                    .collect(Collectors.joining(","));
            for (JsonNode metric : get(path + "?get=" + names)) {
                sums.put(
                        metric.path("id").asText().replace(".otolith", ""),
                        metric.path("sum").asDouble());
            }
        }
        return sums;
    }

    JsonNode get(String path) throws IOException {
        return new JsonMapper().readTree(text(path));
    }

    String text(String path) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort + path))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
    }

    private Processes.Child java(Object first, Object second, Object... rest) throws IOException {
        return processes.start(
                Map.of("FLINK_CONF_DIR", conf.toString()),
                Processes.JAVA,
                "-Xmx768m",
                "-XX:+UseSerialGC",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Dlog4j.configurationFile=" + conf.resolve("log4j2.properties"),
                "-cp",
                classPath,
                first,
                second,
                List.of(rest));
    }

    private static String found(String pattern, String text) {
        Matcher matcher = Pattern.compile(pattern).matcher(text);
        assertThat(matcher.find()).as(text).isTrue();
        return matcher.group(1);
    }
}
