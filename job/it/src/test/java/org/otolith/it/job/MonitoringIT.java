package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.it.broker.SecuredBroker;
import org.otolith.it.manual.Manual;
import org.otolith.pipeline.kafka.KafkaAccess;

/** {@code run} with both its ports, on a broker that asks for a password, scraped by a real Prometheus. */
@Tag("slow")
@Timeout(300)
class MonitoringIT {
    private static final Path RULES = Processes.ROOT.resolve("docker/alerts.yaml");
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String PROMETHEUS_CONFIG = """
            global: {scrape_interval: 1s, evaluation_interval: 1s}
            rule_files: ['%s', limits.yaml]
            scrape_configs:
              - job_name: otolith
                static_configs:
                  - targets: ['127.0.0.1:%s']
            """;

    private static final int WAV_HEADER_ROOM = 200;
    private static final String NODES = """
            layouts:
              oxygen: [{name: o2_mgl, type: int16, scale: 0.01}]
            nodes:
              - {user: 7, name: north-cage, layout: oxygen}
              - {user: 8, name: deep-cage, layout: oxygen}
            node-metrics: true
            """;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static Processes processes;
    private static List<Object> kafka;
    private static Processes.Child run;
    private static Path nodes;
    private static int metricsPort;
    private static int flinkPort;

    @BeforeAll
    @Timeout(300)
    static void start() throws Exception {
        processes = new Processes(folder);
        int brokerPort = EmbeddedBroker.freePort();
        SecuredBroker.start(processes, brokerPort);
        Path secrets = SecuredBroker.writeClientProperties(folder.resolve("client.properties"), SecuredBroker.PASSWORD);
        kafka = List.of("--bootstrap-servers", KafkaAccess.loopback(brokerPort), "--kafka-config", secrets);
        metricsPort = EmbeddedBroker.freePort();
        flinkPort = EmbeddedBroker.freePort();
        nodes = Files.writeString(folder.resolve("nodes.yaml"), NODES);
        run = otolith(
                        "run",
                        "--config",
                        nodes,
                        "--users",
                        "1-4",
                        "--metrics-port",
                        metricsPort,
                        "--flink-port",
                        flinkPort)
                .await("Ctrl-C stops");
    }

    @AfterAll
    static void stop() {
        processes.close();
    }

    private static Processes.Child otolith(Object... args) throws IOException {
        List<Object> all = new ArrayList<>(List.of(args));
        all.addAll(kafka);
        return processes.otolith(all.toArray());
    }

    private static HttpResponse<String> send(String method, int port, String path) throws Exception {
        return HTTP.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .method(method, HttpRequest.BodyPublishers.noBody())
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static String text(int port, String path) throws Exception {
        HttpResponse<String> answer = send("GET", port, path);
        assertThat(answer.statusCode()).as(path).isEqualTo(200);
        return answer.body();
    }

    private static JsonNode json(int port, String path) throws Exception {
        return new JsonMapper().readTree(text(port, path));
    }

    /** The first value of a query, once it has one. */
    private static double await(int port, String query) throws Exception {
        String path = "/api/v1/query?query=" + URLEncoder.encode(query, StandardCharsets.UTF_8);
        while (json(port, path).at("/data/result").isEmpty()) {
            Thread.sleep(200);
        }
        return json(port, path).at("/data/result/0/value/1").asDouble();
    }

    private static String jobPath() throws Exception {
        return "/jobs/" + json(flinkPort, "/jobs").at("/jobs/0/id").asText();
    }

    @Test
    void prometheusCountsThePacketsGetsAllThatTheRulesNameAndNamesTheNodeThatIsLow() throws Exception {
        Processes.needs("prometheus", "prometheus", "--version");
        int port = EmbeddedBroker.freePort();
        Files.writeString(folder.resolve("limits.yaml"), Manual.block("monitoring.md", "yaml", "# limits.yaml"));
        Path config =
                Files.writeString(folder.resolve("prometheus.yaml"), PROMETHEUS_CONFIG.formatted(RULES, metricsPort));
        Processes.Child prometheus = processes.start(
                Map.of(),
                "prometheus",
                "--config.file=" + config,
                "--storage.tsdb.path=" + folder.resolve("prometheus"),
                "--web.listen-address=127.0.0.1:" + port);
        Path lake = Lake.write(folder.resolve("lake.wav"), 0, 12);
        int decoded = Lake.decode(lake).size();
        assertThat(decoded).isGreaterThan(20);
        otolith("publish", lake).succeeds();
        prometheus.await("Server is ready");

        assertThat(await(port, "sum(flink_taskmanager_job_task_operator_otolith_packets) >= " + decoded))
                .isEqualTo(decoded);
        sendOxygen("north-cage", 8.4, "2026-03-01T12:00:00Z");
        sendOxygen("deep-cage", 5.2, "2026-03-01T12:00:00Z");
        await(port, "count(otolith:node_value) == 2 and count(otolith:node_silent) == 2");
        List<String> named = Pattern.compile("flink_\\w+(\\{[^}]*})?")
                .matcher(Files.readString(RULES))
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();
        assertThat(named).hasSizeGreaterThan(10);
        for (String selector : named) {
            assertThat(await(port, "count(%s) or vector(0)".formatted(selector)))
                    .as(selector)
                    .isPositive();
        }
        await(port, "absent(ALERTS) and on () otolith:lower_limit");
        assertThat(json(port, "/api/v1/rules").findValuesAsText("health")).containsOnly("ok");

        sendOxygen("north-cage", 5.2, "2026-03-01T12:10:00Z");
        await(port, "ALERTS{alertstate='firing'}");
        JsonNode alerts = json(port, "/api/v1/alerts").at("/data/alerts");
        assertThat(alerts.findValuesAsText("alertname")).containsExactly("OtolithValueLow");
        assertThat(alerts.findValuesAsText("summary")).containsExactly("o2_mgl is low at north_cage (user 7): 5.2.");
    }

    /** From a hydrophone of the node's own. */
    private static void sendOxygen(String node, double mgPerL, String time) throws IOException {
        Path wav = folder.resolve(node + mgPerL + ".wav");
        Outcome.of("transmit", "--config", nodes, "--node", node, "-o", wav, "o2_mgl=" + mgPerL)
                .lines();
        // Noise in the samples' low bytes, since digital silence raises an alarm of its own.
        byte[] bytes = Files.readAllBytes(wav);
        Random random = new Random(1);
        for (int i = WAV_HEADER_ROOM; i < bytes.length; i += Short.BYTES) {
            bytes[i] ^= (byte) random.nextInt(256);
        }
        Files.write(wav, bytes);
        List<Object> publish = new ArrayList<>(List.of("publish", wav, "--hydrophone", node, "--start", time));
        publish.addAll(kafka);
        Outcome.of(publish.toArray()).lines();
    }

    @Test
    void flinksPageAnswersAndChangesNothing() throws Exception {
        assertThat(run.text())
                .contains("http://127.0.0.1:" + metricsPort + "/metrics", "http://127.0.0.1:" + flinkPort + "/");
        assertThat(text(flinkPort, "/")).contains("Apache Flink");
        assertThat(json(flinkPort, "/config").at("/features/web-submit").asText())
                .isEqualTo("false");
        assertThat(send("GET", flinkPort, "/jobs").headers().allValues("Access-Control-Allow-Origin"))
                .containsExactly("http://127.0.0.1:" + flinkPort);
        String job = jobPath();
        for (String request : List.of(
                "POST /jars/upload",
                "POST /jobs",
                "POST " + job + "/stop",
                "PATCH " + job,
                "GET " + job + "/yarn-cancel",
                "GET " + job + "/yarn-stop",
                "DELETE /cluster")) {
            String[] words = request.split(" ");
            assertThat(send(words[0], flinkPort, words[1]).statusCode())
                    .as(request)
                    .isEqualTo(404);
        }
        assertThat(json(flinkPort, job).path("state").asText()).isEqualTo("RUNNING");
    }

    @Test
    void neitherPortShowsTheSecret() throws Exception {
        String job = jobPath();
        List<String> paths = new ArrayList<>(List.of("/jobmanager/config", "/jobmanager/environment", job));
        for (String part : List.of("config", "plan", "exceptions", "checkpoints/config", "jobmanager/config")) {
            paths.add(job + "/" + part);
        }
        for (String path : paths) {
            assertThat(text(flinkPort, path)).as(path).doesNotContain(SecuredBroker.PASSWORD);
        }
        assertThat(text(metricsPort, "/metrics")).contains("KafkaProducer").doesNotContain(SecuredBroker.PASSWORD);
    }

    @Test
    void runListensOnLoopbackAndOnlyWhereItIsAskedTo() throws Exception {
        Processes.needs("ss", "ss", "--version");
        List<String> withPorts = addressesOf(run);
        assertThat(withPorts)
                .allMatch(address -> address.contains("127.0.0.1"))
                .anyMatch(address -> address.endsWith(":" + metricsPort))
                .anyMatch(address -> address.endsWith(":" + flinkPort));
        Processes.Child plain =
                otolith("run", "--data-dir", "plain", "--topic-prefix", "plain").await("Ctrl-C stops");
        assertThat(addressesOf(plain)).hasSize(withPorts.size() - 2);
        plain.process().destroy();
        assertThat(plain.await("Saved the job's state").fails()).doesNotContain("http:", "could not stop");
    }

    private static List<String> addressesOf(Processes.Child child) throws Exception {
        return processes
                .start(Map.of(), "ss", "--listening", "--tcp", "--numeric", "--processes")
                .succeeds()
                .lines()
                .filter(line -> line.contains("pid=" + child.process().pid() + ","))
                .map(line -> line.split("\\s+")[3])
                .toList();
    }
}
