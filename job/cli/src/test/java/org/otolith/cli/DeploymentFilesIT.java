package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import org.apache.commons.cli.DefaultParser;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.container.entrypoint.StandaloneApplicationClusterConfigurationParserFactory;
import org.apache.flink.metrics.prometheus.PrometheusReporterFactory;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Processes;
import org.otolith.pipeline.ClusterJob;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.yaml.snakeyaml.Yaml;

/** What can be checked of the Docker and Kubernetes files with no engine. */
class DeploymentFilesIT {
    private static final Path DOCKER = Processes.ROOT.resolve("docker");
    private static final String JAR = "local:///opt/otolith/cluster/otolith-job.jar";

    private static JsonNode yaml(String name) throws IOException {
        return new JsonMapper().valueToTree(new Yaml().load(Files.readString(DOCKER.resolve(name))));
    }

    private static RunOptions parse(Stream<String> args) {
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs(args.toArray(String[]::new));
        return options;
    }

    @Test
    void theComposeFileValidates(@TempDir Path folder) throws Exception {
        Processes.needs("docker-compose", "docker-compose", "version");
        try (Processes processes = new Processes(folder)) {
            assertThat(processes
                            .start(
                                    Map.of(),
                                    "docker-compose",
                                    "-f",
                                    DOCKER.resolve("compose.yaml"),
                                    "config",
                                    "--services")
                            .succeeds()
                            .lines())
                    .contains("kafka", "jobmanager", "taskmanager", "feed", "prometheus");
        }
    }

    @Test
    void theImageIsRootOnlyWhileItMakesTheStateFolder() throws IOException {
        List<String> steps = Files.readString(DOCKER.resolve("Dockerfile"))
                .lines()
                .dropWhile(line -> !line.startsWith("FROM flink:"))
                .toList();
        assertThat(steps.get(0)).isEqualTo("FROM flink:" + EnvironmentInformation.getVersion() + "-java17");
        // Flink's image ends as the user flink, number 9999, who cannot write to /.
        assertThat(steps.stream().filter(line -> line.matches("USER .*|RUN .*/state.*")))
                .containsExactly("USER root", "RUN mkdir /state && chown flink:flink /state", "USER 9999:9999");
    }

    @Test
    void composePublishesOnLoopbackAndPullsNothingThatItBuilds() throws IOException {
        JsonNode services = yaml("compose.yaml").path("services");
        assertThat(services.findValues("ports").stream().flatMap(JsonNode::valueStream))
                .hasSize(3)
                .allMatch(port -> port.asText().startsWith("127.0.0.1:"));
        assertThat(services.valueStream()).allMatch(service -> service.has("build") != service.has("image"));
        assertThat(services.findValuesAsText("image")).allMatch(image -> image.matches("\\w+/\\w+:v?[\\d.]+"));
    }

    @Test
    void kafkaTakesItsSettingsAndKeepsItsRecordsInAVolume() throws IOException {
        JsonNode service = yaml("compose.yaml").at("/services/kafka");
        Properties settings = new Properties();
        service.path("environment")
                .forEachEntry((name, value) -> settings.setProperty(
                        name.substring("KAFKA_".length())
                                .toLowerCase(Locale.ROOT)
                                .replace('_', '.'),
                        value.asText()));
        assertThat(KafkaConfig.configNames().mkString(" ").split(" ")).containsAll(settings.stringPropertyNames());
        assertThat(service.at("/volumes/0").asText())
                .isEqualTo("kafka:"
                        + KafkaConfig.fromProps(settings, false).logDirs().get(0));
    }

    /** The entry script drops all spaces, and cuts each line at its first colon. */
    private static Map<String, String> composeSettings() throws IOException {
        return yaml("compose.yaml")
                .at("/services/taskmanager/environment/FLINK_PROPERTIES")
                .asText()
                .lines()
                .map(line -> line.replaceAll("\\s", "").split(":", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    private static Map<String, String> kubernetesSettings() throws IOException {
        JsonNode settings = yaml("flink-deployment.yaml").at("/spec/flinkConfiguration");
        assertThat(settings.valueStream()).allMatch(JsonNode::isTextual);
        return settings.propertyStream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().asText()));
    }

    @Test
    void theEntryScriptLeavesComposesSettingsAsTheyAreWritten() throws IOException {
        String written = yaml("compose.yaml")
                .at("/services/taskmanager/environment/FLINK_PROPERTIES")
                .asText();
        assertThat(composeSettings()).isEqualTo(new Yaml().loadAs(written.replaceAll(": (.*)", ": '$1'"), Map.class));
        assertThat(written).doesNotContain("#", "$");
    }

    @Test
    void aTaskManagersFlagsGiveItTheVectorKernelsAndLeaveFlinksOwnFlags(@TempDir Path folder) throws Exception {
        assertThat(List.of(composeSettings(), kubernetesSettings()))
                .noneMatch(settings -> settings.containsKey("env.java.opts.all"));
        JsonNode environment = yaml("compose.yaml").at("/services/taskmanager/environment");
        assertThat(environment.has("FLINK_ENV_JAVA_OPTS")).isFalse();
        String flags = environment.path("FLINK_ENV_JAVA_OPTS_TM").asText();
        // On Kubernetes, Flink's scripts cut the flags out of such a line, and would keep any single quotes.
        assertThat(ConfigurationUtils.convertConfigToWritableLines(Configuration.fromMap(kubernetesSettings()), true))
                .contains("env.java.opts.taskmanager: " + flags);
        try (Processes processes = new Processes(folder)) {
            Path jar = Path.of("target/lib/otolith.jar").toAbsolutePath();
            assertThat(processes
                            .start(Map.of(), Processes.JAVA, List.of(flags.split(" ")), "-jar", jar, "--version")
                            .succeeds())
                    .contains("dontinline", "kernels: vector");
        }
    }

    @Test
    void prometheusIsSentToThePortOfFlinksReporter() throws IOException {
        JsonNode targets = yaml("prometheus.yaml").at("/scrape_configs/0/dns_sd_configs/0");
        String port = targets.path("port").asText();
        assertThat(targets.path("names").valueStream().map(JsonNode::asText))
                .containsExactly("jobmanager", "taskmanager");
        assertThat(List.of(composeSettings(), kubernetesSettings()))
                .allSatisfy(settings -> assertThat(settings)
                        .containsEntry(
                                "metrics.reporter.prometheus.factory.class", PrometheusReporterFactory.class.getName())
                        .containsEntry("metrics.reporter.prometheus.port", port));
        JsonNode pod = yaml("flink-deployment.yaml").at("/spec/podTemplate");
        assertThat(pod.findValuesAsText("containerPort")).containsExactly(port);
        assertThat(pod.findValuesAsText("prometheus.io/port")).containsExactly(port);
    }

    @Test
    void composeGivesFlinkAndTheJobEachTheirOptions(@TempDir Path folder) throws Exception {
        org.apache.commons.cli.CommandLine flink = startOfJobManager(folder);
        assertThat(flink.getOptionValues("jars")).containsExactly(JAR);
        assertThat(flink.getOptionValue("job-classname")).isEqualTo(ClusterJob.class.getName());
        assertThat(flink.hasOption("fromSavepoint")).isFalse();
        assertThat(parse(flink.getArgList().stream()).kafkaAccess().bootstrapServers())
                .isEqualTo("kafka:19092");
    }

    @ParameterizedTest
    @ValueSource(strings = {"checkpoints/b/chk-10", "savepoints/savepoint-b"})
    void composesJobGoesOnFromTheNewestStateThatIsNotEmpty(String newest, @TempDir Path folder) throws Exception {
        List<String> oldestFirst = List.of("checkpoints/c/chk-9", "savepoints/savepoint-c", newest);
        for (String name : oldestFirst) {
            Path metadata = Files.createDirectories(folder.resolve(name)).resolve("_metadata");
            Files.setLastModifiedTime(
                    Files.writeString(metadata, "state"),
                    FileTime.fromMillis(9_000 + 500L * oldestFirst.indexOf(name)));
        }
        Files.createFile(
                Files.createDirectories(folder.resolve("checkpoints/b/chk-12")).resolve("_metadata"));
        Path unfinished = Files.createDirectories(folder.resolve("checkpoints/b/chk-11"));
        Files.createFile(unfinished.resolve("._metadata.inprogress.1"));
        assertThat(startOfJobManager(folder).getOptionValue("fromSavepoint"))
                .isEqualTo(folder.resolve(newest).toString());
    }

    /** Runs the service's command as far as Flink's script, and gives what that would get to Flink's own parser. */
    private static org.apache.commons.cli.CommandLine startOfJobManager(Path state) throws Exception {
        Processes.needs("GNU find", "find", "--version");
        List<String> command = yaml("compose.yaml")
                .at("/services/jobmanager/command")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
        assertThat(command).startsWith("job.sh", "/state");
        Path echo = Files.writeString(state.resolve("standalone-job.sh"), "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
        assertThat(echo.toFile().setExecutable(true)).isTrue();
        try (Processes processes = new Processes(state)) {
            Stream<String> args = processes
                    .start(
                            Map.of("PATH", state + File.pathSeparator + System.getenv("PATH")),
                            DOCKER.resolve("job.sh"),
                            state,
                            command.subList(2, command.size()))
                    .succeeds()
                    .lines()
                    .dropWhile(line -> !line.equals("start-foreground"))
                    .skip(1);
            return new DefaultParser()
                    .parse(
                            new StandaloneApplicationClusterConfigurationParserFactory().getOptions(),
                            Stream.concat(Stream.of("--configDir", "conf"), args)
                                    .toArray(String[]::new),
                            true);
        }
    }

    @Test
    void kubernetesRunsTheImagesJarWithOptionsThatItTakes() throws IOException {
        JsonNode job = yaml("flink-deployment.yaml").path("spec").path("job");
        // The image holds the archive's folder, whose contents DistributionIT checks.
        assertThat(Files.readString(DOCKER.resolve("Dockerfile"))).contains("COPY --from=build /dist /opt/otolith\n");
        assertThat(job.path("jarURI").asText()).isEqualTo(JAR);
        assertThat(job.path("entryClass").asText()).isEqualTo(ClusterJob.class.getName());
        assertThat(parse(job.path("args")
                                .valueStream()
                                .map(JsonNode::asText)
                                .filter(arg -> !arg.startsWith("--kafka-config")))
                        .namesBroker())
                .isTrue();
    }
}
