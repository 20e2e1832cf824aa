package org.otolith.pipeline.option;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.SettingException;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.yaml.snakeyaml.reader.UnicodeReader;
import picocli.CommandLine.Option;

/** The options that name the Kafka brokers, the client properties and the topics' prefix. */
public final class KafkaOptions {
    static final int DEFAULT_PORT = 9092;

    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOST:PORT",
            description = "The Kafka brokers. Without it, the local one that run or broker starts.")
    private @Nullable String bootstrapServers;

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            description = "Kafka client properties, such as SASL and TLS.")
    private @Nullable Path propertiesFile;

    @Option(names = "--topic-prefix", paramLabel = "NAME", description = "What the topics' names start with.")
    private String topicPrefix = KafkaAccess.DEFAULT_PREFIX;

    /** The brokers that the user named, by flag or in the client properties. */
    Optional<KafkaAccess> named() {
        Map<String, String> properties = clientProperties();
        return Optional.ofNullable(bootstrapServers)
                .or(() -> Optional.ofNullable(properties.get("bootstrap.servers")))
                .map(servers -> new KafkaAccess(servers, properties, topicPrefix));
    }

    KafkaAccess local(int port) {
        return new KafkaAccess(KafkaAccess.loopback(port), clientProperties(), topicPrefix);
    }

    public KafkaAccess namedOrLocal() {
        return named().orElseGet(() -> local(DEFAULT_PORT));
    }

    private Map<String, String> clientProperties() {
        if (propertiesFile == null) {
            return Map.of();
        }
        Properties properties = new Properties();
        try (Reader in = new UnicodeReader(Files.newInputStream(propertiesFile))) {
            properties.load(in);
        } catch (IOException | IllegalArgumentException e) {
            throw new SettingException(
                    propertiesFile + " cannot be read as a properties file; check the path and its text.", e);
        }
        return properties.stringPropertyNames().stream()
                .collect(Collectors.toMap(name -> name, name -> properties.getProperty(name, "")));
    }
}
