package org.otolith.cli.local;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.function.Consumer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.otolith.cli.text.CliException;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.text.Causes;

/** A Kafka broker of one node, in this process. Its records stay in the data folder after it stops. */
public final class EmbeddedBroker implements AutoCloseable {
    static final String LOOPBACK = "127.0.0.1";
    private static final int NODE = 1;

    private final Closeable lock;
    private final KafkaRaftServer server;

    private EmbeddedBroker(Closeable lock, KafkaRaftServer server) {
        this.lock = lock;
        this.server = server;
    }

    public static int freePort() throws IOException {
        return bind(0);
    }

    /** Returns once the broker takes requests. */
    public static EmbeddedBroker start(DataDir dir, int port) throws Exception {
        return start(dir, port, config -> {});
    }

    /** The same, with a chance to change the broker's settings. */
    public static EmbeddedBroker start(DataDir dir, int port, Consumer<Properties> change) throws Exception {
        requireFree(
                port, "--kafka-port, or use the broker there with --bootstrap-servers " + KafkaAccess.loopback(port));
        Closeable lock = dir.lock("broker");
        try {
            Path records = dir.resolve("kafka");
            if (!Files.exists(records.resolve("meta.properties"))) {
                format(records.toString());
            }
            Properties config = config(records, port);
            change.accept(config);
            KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
            server.startup();
            return new EmbeddedBroker(lock, server);
        } catch (Exception e) {
            lock.close();
            throw CliException.failed(
                    "The broker did not start (%s); see the log in the data folder.".formatted(Causes.rootMessage(e)),
                    e);
        }
    }

    static void requireFree(int port, String flag) {
        try {
            bind(port);
        } catch (IOException e) {
            throw portInUse(port, flag, e);
        }
    }

    static CliException portInUse(int port, String flag, IOException cause) {
        return CliException.failed(
                "Port %s is in use or not allowed; choose another with %s.".formatted(port, flag), cause);
    }

    static InetSocketAddress loopback(int port) throws IOException {
        return new InetSocketAddress(InetAddress.getAllByName(LOOPBACK)[0], port);
    }

    private static int bind(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, loopback(port).getAddress())) {
            return socket.getLocalPort();
        }
    }

    private static void format(String folder) throws Exception {
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                .setNodeId(NODE)
                .setClusterId(Uuid.randomUuid().toString())
                .addDirectory(folder)
                .setMetadataLogDirectory(folder)
                .setControllerListenerName("CONTROLLER")
                .setReleaseVersion(MetadataVersion.latestProduction())
                .run();
    }

    private static Properties config(Path records, int port) throws IOException {
        String controller = KafkaAccess.loopback(freePort());
        Properties config = new Properties();
        config.setProperty("process.roles", "broker,controller");
        config.setProperty("node.id", String.valueOf(NODE));
        config.setProperty("controller.quorum.voters", NODE + "@" + controller);
        config.setProperty("controller.listener.names", "CONTROLLER");
        config.setProperty("listeners", "PLAINTEXT://" + KafkaAccess.loopback(port) + ",CONTROLLER://" + controller);
        config.setProperty("log.dirs", records.toString());
        config.setProperty("auto.create.topics.enable", "false");
        config.setProperty("offsets.topic.replication.factor", "1");
        config.setProperty("offsets.topic.num.partitions", "1");
        config.setProperty("transaction.state.log.replication.factor", "1");
        config.setProperty("transaction.state.log.min.isr", "1");
        config.setProperty("transaction.state.log.num.partitions", "1");
        config.setProperty("transaction.max.timeout.ms", String.valueOf(BrokerAdmin.LONGEST_TRANSACTION.toMillis()));
        config.setProperty("group.initial.rebalance.delay.ms", "0");
        // Only the two small internal topics are compacted; the default would hold 128 MB for them.
        config.setProperty("log.cleaner.dedupe.buffer.size", String.valueOf(4 << 20));
        return config;
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            server.shutdown();
            server.awaitShutdown();
        }
    }
}
