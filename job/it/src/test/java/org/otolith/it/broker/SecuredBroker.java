package org.otolith.it.broker;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;

/** A broker that lets in only one user, by SASL, and keeps Kafka's default transaction limit. It runs as a process. */
public final class SecuredBroker {
    public static final String PASSWORD = "Xq7correcthorse";

    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"pier\" password=\"%s\"";

    private SecuredBroker() {}

    public static Map<String, String> clientProperties(String password) {
        return Map.of(
                "security.protocol",
                "SASL_PLAINTEXT",
                "sasl.mechanism",
                "PLAIN",
                "sasl.jaas.config",
                LOGIN.formatted(password) + ";");
    }

    public static Path writeClientProperties(Path file, String password) throws IOException {
        return Files.write(
                file,
                clientProperties(password).entrySet().stream()
                        .map(Object::toString)
                        .toList());
    }

    public static Processes.Child start(Processes processes, int port) throws Exception {
        return processes
                .start(
                        Map.of(),
                        Processes.JAVA,
                        "-Xmx400m",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        SecuredBroker.class.getName(),
                        port)
                .await("Running");
    }

    public static void main(String[] args) throws Exception {
        EmbeddedBroker.start(DataDir.open(Path.of("broker"), "broker.log"), Integer.parseInt(args[0]), config -> {
            config.setProperty("listeners", "SASL_" + config.getProperty("listeners"));
            config.setProperty("listener.security.protocol.map", "SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT");
            config.setProperty("inter.broker.listener.name", "SASL_PLAINTEXT");
            config.setProperty("sasl.enabled.mechanisms", "PLAIN");
            config.setProperty("sasl.mechanism.inter.broker.protocol", "PLAIN");
            config.setProperty(
                    "listener.name.sasl_plaintext.plain.sasl.jaas.config",
                    LOGIN.formatted(PASSWORD) + " user_pier=\"" + PASSWORD + "\";");
            config.remove("transaction.max.timeout.ms");
        });
        System.out.println("Running");
        new CountDownLatch(1).await();
    }
}
