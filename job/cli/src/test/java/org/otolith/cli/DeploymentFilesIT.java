package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.pipeline.ClusterJob;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.yaml.snakeyaml.Yaml;
import picocli.CommandLine;

/** What can be checked of the Docker and Kubernetes files with no engine. */
class DeploymentFilesIT {
    private static final Path DOCKER = Processes.ROOT.resolve("docker");

    private static JsonNode yaml(String name) throws IOException {
        return new JsonMapper().valueToTree(new Yaml().load(Files.readString(DOCKER.resolve(name))));
    }

    private static RunOptions parse(Stream<String> args) {
        RunOptions options = new RunOptions();
        Parsing.prepare(new CommandLine(options)).parseArgs(args.toArray(String[]::new));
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
                    .contains("kafka", "jobmanager", "taskmanager", "job", "feed");
        }
    }

    @Test
    void composePublishesItsPortsOnLoopbackAndGivesTheJobOptionsThatItTakes() throws IOException {
        JsonNode services = yaml("compose.yaml").path("services");
        assertThat(services.findValues("ports").stream().flatMap(JsonNode::valueStream))
                .isNotEmpty()
                .allMatch(port -> port.asText().startsWith("127.0.0.1:"));
        Stream<String> args = services.path("job")
                .path("command")
                .valueStream()
                .map(JsonNode::asText)
                .dropWhile(word -> !word.endsWith(".jar"))
                .skip(1);
        assertThat(parse(args).kafkaAccess().bootstrapServers()).isEqualTo("kafka:19092");
    }

    @Test
    void kubernetesRunsTheImagesJarWithOptionsThatItTakes() throws IOException {
        JsonNode job = yaml("flink-deployment.yaml").path("spec").path("job");
        // The image holds the archive's folder, whose contents DistributionIT checks.
        assertThat(Files.readString(DOCKER.resolve("Dockerfile"))).contains("COPY --from=build /dist /opt/otolith\n");
        assertThat(job.path("jarURI").asText()).isEqualTo("local:///opt/otolith/cluster/otolith-job.jar");
        assertThat(job.path("entryClass").asText()).isEqualTo(ClusterJob.class.getName());
        assertThat(parse(job.path("args")
                                .valueStream()
                                .map(JsonNode::asText)
                                .filter(arg -> !arg.startsWith("--kafka-config")))
                        .namesBroker())
                .isTrue();
    }
}
