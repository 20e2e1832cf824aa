package org.otolith.cli.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.text.CliException;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.TopicLayout;

/** {@code otolith broker} as a child process. */
public record BrokerProcess(Process process, String address) implements AutoCloseable {

    /** Returns once the broker takes requests. */
    public static BrokerProcess start(Path folder, String mainClass) throws IOException {
        int port = EmbeddedBroker.freePort();
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        mainClass,
                        "broker",
                        "--data-dir",
                        folder.toString(),
                        "--kafka-port",
                        String.valueOf(port))
                .redirectErrorStream(true)
                .start();
        BufferedReader messages = process.inputReader(StandardCharsets.UTF_8);
        String last = "it said nothing";
        for (String line = messages.readLine(); line != null; line = messages.readLine()) {
            if (line.startsWith("Running")) {
                return new BrokerProcess(process, KafkaAccess.loopback(port));
            }
            last = line;
        }
        throw CliException.failed("The benchmark's broker did not start: " + last, null);
    }

    /** Creates a set of topics with one partition each, which keep their samples for a day. */
    KafkaAccess createTopics(String prefix) throws InterruptedException {
        KafkaAccess kafka = new KafkaAccess(address, Map.of(), prefix).patient();
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(1, 24));
        return kafka;
    }

    /** Its records are thrown away, so it need not stop cleanly. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
