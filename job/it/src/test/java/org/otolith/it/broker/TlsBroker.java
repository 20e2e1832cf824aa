package org.otolith.it.broker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Exit;
import org.apache.kafka.metadata.authorizer.StandardAuthorizer;
import org.apache.kafka.tools.AclCommand;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.pipeline.kafka.KafkaAccess;

/** A broker in this JVM that demands TLS and a password, and gives its users only the rights that they are granted. */
public final class TlsBroker implements AutoCloseable {
    private static final List<String> USERS = List.of("admin", "job", "publisher", "reader");
    private static final String PASSWORD = SecuredBroker.PASSWORD;
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\"";

    private final Path folder;
    private final int port = EmbeddedBroker.freePort();
    private final EmbeddedBroker broker;

    public TlsBroker(Path folder) throws Exception {
        this.folder = folder;
        try (Processes processes = new Processes(folder)) {
            keytool(processes, "-genkeypair -keyalg EC -dname CN=broker -ext san=ip:127.0.0.1");
            keytool(processes, "-exportcert -rfc -file ca.pem");
        }
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port, this::secure);
        for (String user : USERS) {
            Files.write(
                    properties(user),
                    access(user).clientProperties().entrySet().stream()
                            .map(Object::toString)
                            .toList());
        }
    }

    private static void keytool(Processes processes, String words) throws Exception {
        Path keytool = Path.of(Processes.JAVA).resolveSibling("keytool");
        processes
                .start(Map.of(), keytool, List.of(words.split(" ")), "-keystore", "broker.p12", "-storepass", PASSWORD)
                .succeeds();
    }

    private void secure(Properties config) {
        config.setProperty("listeners", config.getProperty("listeners").replace("PLAINTEXT", "SASL_SSL"));
        config.setProperty("listener.security.protocol.map", "SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT");
        config.setProperty("inter.broker.listener.name", "SASL_SSL");
        config.setProperty("ssl.keystore.type", "PKCS12");
        config.setProperty("ssl.keystore.location", folder.resolve("broker.p12").toString());
        config.setProperty("ssl.keystore.password", PASSWORD);
        config.setProperty("ssl.truststore.type", "PEM");
        config.setProperty("ssl.truststore.location", folder.resolve("ca.pem").toString());
        config.setProperty("sasl.enabled.mechanisms", "PLAIN");
        config.setProperty("sasl.mechanism.inter.broker.protocol", "PLAIN");
        config.setProperty(
                "listener.name.sasl_ssl.plain.sasl.jaas.config",
                USERS.stream()
                        .map(user -> " user_%s=\"%s\"".formatted(user, PASSWORD))
                        .collect(Collectors.joining("", LOGIN.formatted("admin", PASSWORD), ";")));
        config.setProperty("authorizer.class.name", StandardAuthorizer.class.getName());
        // The broker reaches its controller with no name, on a port that no client is given.
        config.setProperty("super.users", "User:admin;User:ANONYMOUS");
    }

    public String address() {
        return KafkaAccess.loopback(port);
    }

    public KafkaAccess access(String user) {
        return new KafkaAccess(
                address(),
                Map.of(
                        "security.protocol", "SASL_SSL",
                        "ssl.truststore.type", "PEM",
                        "ssl.truststore.location", folder.resolve("ca.pem").toString(),
                        "sasl.mechanism", "PLAIN",
                        "sasl.jaas.config", LOGIN.formatted(user, PASSWORD) + ";"),
                KafkaAccess.DEFAULT_PREFIX);
    }

    /** The file for --kafka-config. */
    public Path properties(String user) {
        return folder.resolve(user + ".properties");
    }

    /** Runs each kafka-acls command of the manual with Kafka's own tool. */
    public void grantTheManualsRights(String heading) throws IOException {
        List<String> commands = Files.readString(Processes.ROOT.resolve("docs/kafka.md"))
                .split("# " + heading + "\n", 2)[1]
                .split("\n##", 2)[0]
                .replace("\\\n", "")
                .lines()
                .filter(line -> line.startsWith("kafka-acls.sh $admin "))
                .toList();
        assertThat(commands).isNotEmpty();
        // The tool would end this JVM.
        Exit.setExitProcedure(
                (status, message) -> assertThat(status).as(message).isZero());
        try {
            for (String command : commands) {
                AclCommand.main(Stream.concat(
                                Stream.of(
                                        "--bootstrap-server", address(), "--command-config", "" + properties("admin")),
                                Stream.of(command.split(" +")).skip(2))
                        .toArray(String[]::new));
            }
        } finally {
            Exit.resetExitProcedure();
        }
    }

    @Override
    public void close() throws IOException {
        broker.close();
    }
}
