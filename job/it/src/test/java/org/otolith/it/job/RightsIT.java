package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.utils.SecurityUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.support.Processes;
import org.otolith.console.watch.WatchServer;
import org.otolith.it.broker.TlsBroker;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.ClusterJob;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.TopicLayout;

/** The commands over TLS, with exactly the manual's rights, and then with each taken away. */
@Timeout(180)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class RightsIT {
    private static final String START = "--start=2026-03-01T12:00:00Z";

    @TempDir
    private static Path folder;

    private static TlsBroker broker;
    private static Admin admin;
    private static Set<AclBinding> manual;
    private static Path wav;
    private static Path arrays;

    @BeforeAll
    static void start() throws Exception {
        broker = new TlsBroker(folder);
        admin = Admin.create(broker.access("admin").properties());
        broker.grantTheManualsRights("Rights");
        // The broker learns of rights in their order, and the reader's come last.
        do {
            manual = granted();
        } while (of("reader").count() < 4);
        wav = folder.resolve("hello.wav");
        Outcome.of("transmit", "-o", wav, "over TLS").lines();
        arrays = Files.writeString(
                folder.resolve("arrays.yaml"),
                "users: 1\npartitions: 2\narrays:\n  Bay:\n    hydrophones: [pier, buoy]\n    patience: 1s\n");
    }

    @AfterAll
    static void stop() throws IOException {
        admin.close();
        broker.close();
    }

    @BeforeEach
    void restoreRights() throws Exception {
        grantAllBut(right -> false);
    }

    private static Set<AclBinding> granted() throws Exception {
        return Set.copyOf(admin.describeAcls(AclBindingFilter.ANY).values().get());
    }

    private static Stream<AclBinding> of(String user) {
        return manual.stream().filter(right -> right.entry().principal().equals("User:" + user));
    }

    private static void grantAllBut(Predicate<AclBinding> taken) throws Exception {
        Set<AclBinding> kept = manual.stream().filter(taken.negate()).collect(Collectors.toSet());
        admin.deleteAcls(manual.stream().filter(taken).map(AclBinding::toFilter).toList())
                .all()
                .get();
        admin.createAcls(kept).all().get();
        while (!granted().equals(kept)) {
            Thread.sleep(10);
        }
    }

    private static String inWords(AclBinding right) {
        String name = right.pattern().name();
        return SecurityUtils.operationName(right.entry().operation()) + " on the "
                + switch (right.pattern().resourceType()) {
                    case TOPIC -> "topic " + name;
                    case GROUP -> "group " + name;
                    case TRANSACTIONAL_ID -> "transactional ids that start with " + name;
                    case CLUSTER -> "cluster";
                    default -> throw new AssertionError(right);
                };
    }

    private static boolean creates(AclBinding right) {
        return right.entry().operation() == AclOperation.CREATE;
    }

    private static boolean isForANotice(AclBinding right) {
        return right.entry().operation() == AclOperation.DESCRIBE_CONFIGS
                || right.pattern().resourceType() == ResourceType.GROUP;
    }

    private static Object[] withLogin(String user, Object... args) {
        return Stream.concat(
                        Stream.of(args),
                        Stream.of("--bootstrap-servers", broker.address(), "--kafka-config", broker.properties(user)))
                .toArray();
    }

    private static Outcome as(String user, Object... args) {
        return Outcome.of(withLogin(user, args));
    }

    private static Outcome run(Object... more) {
        return as(
                "job",
                Stream.concat(Stream.of("run", "--bounded", "--data-dir", folder.resolve("job")), Stream.of(more))
                        .toArray());
    }

    private static void assertPublishFails(String user, String words) {
        Outcome publish = as(user, "publish", wav, START);
        assertThat(publish.status()).isOne();
        assertThat(publish.err().lines())
                .last()
                .asString()
                .startsWith("otolith: ")
                .contains(words);
    }

    private static Outcome tail(String topic) {
        return as("reader", "tail", "--topic", topic, "--from-beginning", "--exit-at-end");
    }

    /** What the console's page is told once the broker has answered. */
    private static String console() throws Exception {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        try (WatchServer server =
                WatchServer.start(address, List.of(), broker.access("reader"), Profile.DEFAULT, Optional.empty())) {
            while (true) {
                try (var in = URI.create(server.url() + "view/rejects").toURL().openStream()) {
                    String answer = new String(in.readAllBytes(), StandardCharsets.UTF_8);
                    if (!answer.contains("connecting")) {
                        return answer;
                    }
                }
                Thread.sleep(20);
            }
        }
    }

    @Test
    @Order(1)
    void aMissingTopicNamesTheRightToCreateIt() throws Exception {
        assertPublishFails("publisher", "lacks Create on the topic otolith.samples");
        tail("status").assertRefused(1, "lacks Create on the topic otolith.status");
        assertThat(console()).contains("no_topics");
        for (AclBinding right : of("job").filter(RightsIT::creates).toList()) {
            grantAllBut(right::equals);
            String topic = right.pattern().name();
            if (admin.listTopics().names().get().contains(topic)) {
                admin.deleteTopics(List.of(topic)).all().get();
            }
            while (admin.listTopics().names().get().contains(topic)) {
                Thread.sleep(10);
            }
            run("--config", arrays).assertRefused(1, "lacks " + inWords(right));
        }
        grantAllBut(right -> false);
        BrokerAdmin.createMissingTopics(broker.access("job"), new TopicLayout(2, 1));
    }

    @Test
    @Order(2)
    void theManualsRightsServeThePublisherTheJobAndTheReader() throws Exception {
        as("publisher", "publish", wav, START, "--hydrophone", "pier", "--config", arrays)
                .lines();
        Outcome run = run("--config", arrays);
        run.lines();
        assertThat(run.err())
                .contains("otolith.packets keeps its records for ever", "transaction timeout, 7 days")
                .doesNotContain("otolith: ");
        assertThat(tail("packets").lines())
                .filteredOn(line -> line.contains("over TLS"))
                .hasSize(1);
        assertThat(tail("transmissions").lines()).anyMatch(line -> line.contains("over TLS"));
        assertThat(console()).contains("connected");
    }

    @Test
    void eachRightThatTheJobNeedsIsNamedAtItsStart() throws Exception {
        List<AclBinding> needed = of("job")
                .filter(right -> !creates(right) && right.entry().operation() != AclOperation.DESCRIBE_CONFIGS)
                .toList();
        assertThat(needed).hasSize(2 + 3 * 4);
        for (AclBinding right : needed) {
            grantAllBut(right::equals);
            run("--config", arrays).assertRefused(1, "lacks " + inWords(right) + ";");
        }
    }

    @Test
    void describingTheIdsIsNotTakenForWritingThem() throws Exception {
        AclBinding write = of("job")
                .filter(right -> right.pattern().name().equals("otolith.packets-"))
                .findFirst()
                .orElseThrow();
        AclBinding describe = new AclBinding(
                write.pattern(),
                new AccessControlEntry("User:job", "*", AclOperation.DESCRIBE, AclPermissionType.ALLOW));
        grantAllBut(write::equals);
        admin.createAcls(List.of(describe)).all().get();
        try {
            while (!granted().contains(describe)) {
                Thread.sleep(10);
            }
            run().assertRefused(1, "lacks " + inWords(write));
        } finally {
            admin.deleteAcls(List.of(describe.toFilter())).all().get();
        }
    }

    @Test
    void theJobNamesTheRightsThatItCanDoWithoutAndRuns(@TempDir Path own) throws Exception {
        grantAllBut(right -> creates(right) || isForANotice(right));
        AclBinding describe = new AclBinding(
                new ResourcePattern(ResourceType.GROUP, "otolith", PatternType.LITERAL),
                new AccessControlEntry("User:job", "*", AclOperation.DESCRIBE, AclPermissionType.ALLOW));
        admin.createAcls(List.of(describe)).all().get();
        try (Processes processes = new Processes(own)) {
            Processes.Child run = processes
                    .otolith(
                            withLogin("job", "run", "--config", arrays, "--checkpoint-interval=0.3", "--data-dir=data"))
                    .await("Running");
            assertThat(of("job").filter(RightsIT::isForANotice))
                    .hasSize(4)
                    .allSatisfy(right -> assertThat(run.text()).contains(inWords(right)));
            assertThat(run.text()).contains("transaction timeout, 15 minutes");
            Processes.Child log = new Processes.Child(run.process(), own.resolve("data/run.log"));
            log.await("Failed to commit consumer offsets");
            as("publisher", "publish", wav, START, "--hydrophone", "quay").lines();
            while (tail("packets").lines().stream().noneMatch(line -> line.contains("quay"))) {
                Thread.sleep(100);
            }

            admin.createAcls(manual).all().get();
            Set<TopicPartition> committed = Set.of();
            while (committed.isEmpty()) {
                Thread.sleep(100);
                committed = admin.listConsumerGroupOffsets("otolith")
                        .partitionsToOffsetAndMetadata()
                        .get()
                        .keySet();
            }
            assertThat(committed).as("the test of the right stores nothing").allMatch(part -> part.partition() < 2);
            assertThat(log.text()).doesNotContain("to FAILED", "no longer assigned");
        } finally {
            admin.deleteAcls(List.of(describe.toFilter())).all().get();
        }
    }

    @Test
    void aJobWithNoArraysAndNoTransactionsNeedsOnlyToWriteThreeTopics() throws Exception {
        grantAllBut(right -> right.entry().principal().equals("User:job")
                && !inWords(right)
                        .matches("Read on .*(samples|group otolith)|Write on the topic .*(packets|status|rejects)"));
        as("publisher", "publish", wav, START, "--hydrophone", "mole").lines();
        as("job", "run", "--bounded", "--data-dir", folder.resolve("plain"), "--delivery", "at-least-once")
                .lines();
        assertThat(tail("packets").lines()).anyMatch(line -> line.contains("mole"));
    }

    @Test
    void aPublisherAndAReaderAreToldWhatTheyLack() throws Exception {
        AclBinding write = of("publisher").findFirst().orElseThrow();
        grantAllBut(write::equals);
        assertPublishFails("publisher", "lacks " + inWords(write));
        // The job's user sees the topic, and may only read it.
        assertPublishFails("job", "lacks " + inWords(write));
        for (AclBinding right : of("reader").toList()) {
            String topic = right.pattern().name().replace("otolith.", "");
            grantAllBut(right::equals);
            tail(topic).assertRefused(1, "lacks " + inWords(right));
            assertThat(console()).contains("refused", "lacks " + inWords(right) + ";");
            grantAllBut(other -> !other.equals(right));
            assertThat(tail(topic).status()).isZero();
        }
    }

    @Test
    void nodesNeedTheirOwnRights() throws Exception {
        Path nodes = Processes.ROOT.resolve("examples/nodes.yaml");
        Object[] run = {"run", "--bounded", "--config", nodes, "--data-dir", folder.resolve("nodes"), "--from-end"};
        as("job", run).assertRefused(1, "Write on the topic otolith.readings");
        tail("nodes").assertRefused(1, "lacks Read on the topic otolith.nodes");
        broker.grantTheManualsRights("With nodes");
        try {
            while (granted().size() < manual.size() + 11) {
                Thread.sleep(10);
            }
            assertThat(as("job", run).err())
                    .contains("otolith.readings keeps its records for ever", "Reached the end")
                    .doesNotContain("otolith: ");
            assertThat(tail("nodes").lines())
                    .filteredOn(line -> line.contains("never"))
                    .hasSize(2);
        } finally {
            revokeExtraRights();
        }
    }

    @Test
    void linksNeedTheirOwnRights() throws Exception {
        Object[] run = {"run", "--bounded", "--links", "--data-dir", folder.resolve("links"), "--from-end"};
        as("job", run).assertRefused(1, "on the topic otolith.links");
        broker.grantTheManualsRights("With links");
        try {
            while (granted().size() < manual.size() + 5) {
                Thread.sleep(10);
            }
            assertThat(as("job", run).err()).contains("Reached the end").doesNotContain("otolith: ");
            assertThat(tail("links").status()).isZero();
        } finally {
            revokeExtraRights();
        }
    }

    private void revokeExtraRights() throws Exception {
        admin.deleteAcls(granted().stream()
                        .filter(right -> !manual.contains(right))
                        .map(AclBinding::toFilter)
                        .toList())
                .all()
                .get();
    }

    @Test
    void anUntrustedCertificateFailsAtOnce() throws IOException {
        Files.write(
                broker.properties("stranger"),
                Files.readAllLines(broker.properties("job")).stream()
                        .filter(line -> !line.contains("trust"))
                        .toList());
        as("stranger", "tail").assertRefused(1, "refuses", "certif", "--kafka-config");
    }

    @Test
    void theClusterJobDoesNotWaitForARight() throws Exception {
        grantAllBut(right -> inWords(right).equals("Write on the topic otolith.status"));
        assertThatThrownBy(() -> ClusterJob.main(new String[] {
                    "--bootstrap-servers",
                    broker.address(),
                    "--kafka-config",
                    broker.properties("job").toString()
                }))
                .hasMessageContaining("lacks Write on the topic otolith.status");
    }
}
