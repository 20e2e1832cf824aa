package org.otolith.it.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.console.Statuses;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.RecordCodec;

/** {@code watch} and {@code demo --watch} as processes, in a real browser. */
@Timeout(300)
@Tag("slow")
class ConsoleIT {
    private static final String HYDROPHONES = "#hydrophone-table tbody tr";
    private static final String PACKETS = "#packet-table tbody tr";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private Processes processes;
    private int kafkaPort;
    private KafkaAccess kafka;

    @BeforeEach
    void open() throws IOException {
        processes = new Processes(folder);
        kafkaPort = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(kafkaPort), Map.of(), KafkaAccess.DEFAULT_PREFIX);
    }

    @AfterEach
    void close() {
        processes.close();
    }

    private static String urlOf(Processes.Child server) throws InterruptedException {
        return server.await("http://")
                .text()
                .lines()
                .filter(line -> line.startsWith("http://"))
                .findFirst()
                .orElseThrow();
    }

    private Processes.Child watch(int port, Object... more) throws IOException {
        return processes.otolith(Stream.concat(
                        Stream.of("watch", "--bootstrap-servers", kafka.bootstrapServers(), "--port", port),
                        Stream.of(more))
                .toArray());
    }

    private Processes.Child broker() throws Exception {
        return processes.otolith("broker", "--kafka-port", kafkaPort).await("Running");
    }

    private void publish(String hydrophone, int user, String payload) {
        Path file = folder.resolve(user + ".wav");
        Outcome.of("transmit", "--user", user, "-o", file, payload).lines();
        Outcome.of("publish", file, "--hydrophone", hydrophone, "--bootstrap-servers", kafka.bootstrapServers())
                .lines();
    }

    private KafkaProducer<byte[], byte[]> producer() {
        return new KafkaProducer<>(kafka.properties(), new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Test
    void aPublishedPacketAppearsAsTextAndFiltersWork() throws Exception {
        try (Browser browser = new Browser()) {
            browser.open(urlOf(watch(0)));
            browser.await("#notice", "is away");
            processes.otolith("run", "--kafka-port", kafkaPort).await("Running");
            browser.await("#notice", "Nothing has arrived yet");
            browser.photograph("console-empty");

            publish(Browser.MARKUP, 1, "</script><b>bold");
            publish("pier", 2, "hello, lake");
            assertThat(browser.await(
                            HYDROPHONES,
                            rows -> rows.size() == 2 && rows.stream().allMatch(row -> row.contains("Ended"))))
                    .anyMatch(row -> row.startsWith(Browser.MARKUP));
            browser.find(HYDROPHONES + " a").sendKeys(Keys.ENTER);
            browser.await("#timeline-name", Browser.MARKUP);
            browser.await("#timeline-table tbody tr", "</script><b>bold");
            assertThat(browser.pixels("#timeline-chart", 0x0072b2)).isGreaterThan(200);

            browser.find("nav a[href$=packets]").click();
            assertThat(browser.await(PACKETS, rows -> rows.size() == 2))
                    .anyMatch(row -> row.contains("68656c6c6f2c206c616b6500"));
            browser.find("#user-filter").sendKeys("2");
            assertThat(browser.await(PACKETS, rows -> rows.size() == 1).get(0)).contains("pier", "hello, lake");
            browser.find("#hydrophone-filter").sendKeys("onerror");
            browser.await("#packet-table .empty", "No packet matches");
            browser.find("#user-filter").sendKeys(Keys.HOME);
            assertThat(browser.await(PACKETS, rows -> rows.size() == 1).get(0)).contains(Browser.MARKUP);

            try (var producer = producer()) {
                producer.send(new ProducerRecord<>(kafka.nameOf(Topic.SAMPLES), "junk".getBytes(UTF_8)));
            }
            browser.find("nav a[href$=rejects]").click();
            assertThat(browser.await("#reject-table tbody tr", "6a756e6b").get(0))
                    .contains("single-object encoding");
            browser.photograph("console-rejects");
            assertThat(browser.run("return document.querySelectorAll('img, td b').length"))
                    .isEqualTo(0L);
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aThousandHydrophonesShowTheSilentOneFirstThroughOutages() throws Exception {
        try (Browser browser = new Browser()) {
            Processes.Child broker = broker();
            int port = EmbeddedBroker.freePort();
            Processes.Child server = watch(port);
            try (var producer = producer()) {
                Random random = new Random(1);
                for (int h = 0; h < 1000; h++) {
                    producer.send(
                            status("buoy-" + h, h == 617 ? HydrophoneState.SILENT : HydrophoneState.LIVE, random));
                }
                producer.send(new ProducerRecord<>(kafka.nameOf(Topic.STATUS), "junk".getBytes(UTF_8)));
                HydrophoneStatus odd = Statuses.of("buoy-1", HydrophoneState.LIVE, Instant.now());
                odd.setDurationS(Double.NaN);
                producer.send(new ProducerRecord<>(kafka.nameOf(Topic.STATUS), RecordCodec.STATUS.encode(odd)));
            }
            browser.open(urlOf(server));
            browser.await("#hydrophone-table .pager", "1 to 25 of 1,000");
            assertThat(browser.texts(HYDROPHONES).get(0)).contains("buoy-617", "Silent", "12 h ago");
            assertThat(browser.texts("#tiles .bad")).hasSize(1);
            browser.await("#notice", "skipped: 2");
            browser.photograph("console-thousand");
            browser.find("#name-filter").sendKeys("BUOY-99");
            browser.await(HYDROPHONES, rows -> rows.size() == 11);

            broker.kill();
            browser.await("#notice", "is away");
            assertThat(browser.texts(HYDROPHONES)).hasSize(11);
            broker();
            try (var producer = producer()) {
                producer.send(status("buoy-99-new", HydrophoneState.LIVE, new Random(1)));
            }
            browser.await(HYDROPHONES, "buoy-99-new");
            assertThat(browser.errors()).isEmpty();

            server.kill();
            browser.await("#link", "Disconnected");
            watch(port);
            browser.await("#link", "Connected");
            assertThat(browser.errors()).allMatch(error -> error.contains("net::ERR_"));
        }
    }

    @Test
    void anOpenTransactionIsToldOfAndAnAddedPartitionIsRead() throws Exception {
        try (Browser browser = new Browser()) {
            broker();
            browser.open(urlOf(watch(0)));
            String topic = kafka.nameOf(Topic.STATUS);
            try (var open = new KafkaProducer<>(
                            kafka.with("transactional.id", "stuck").properties(),
                            new ByteArraySerializer(),
                            new ByteArraySerializer());
                    Admin admin = Admin.create(kafka.properties())) {
                open.initTransactions();
                open.beginTransaction();
                open.send(new ProducerRecord<>(topic, 3, null, liveStatus("held")))
                        .get();
                browser.await("#notice", "holds back a record, from offset 0 in partition 3 of " + topic);
                assertThat(browser.texts("#link")).containsExactly("Held back");
                assertThat(browser.texts(HYDROPHONES)).noneMatch(row -> row.contains("held"));
                browser.photograph("console-held");
                open.commitTransaction();
                browser.await("#link", "Connected");
                browser.await(HYDROPHONES, "held");
                assertThat(browser.find("#notice").isDisplayed()).isFalse();

                admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(13)))
                        .all()
                        .get();
            }
            try (var producer = producer()) {
                producer.send(new ProducerRecord<>(topic, 12, null, liveStatus("added")))
                        .get();
            }
            browser.await(HYDROPHONES, "added");
            assertThat(browser.errors()).isEmpty();
        }
    }

    private static byte[] liveStatus(String name) {
        return RecordCodec.STATUS.encode(Statuses.of(name, HydrophoneState.LIVE, Instant.now()));
    }

    private ProducerRecord<byte[], byte[]> status(String name, HydrophoneState state, Random random) {
        Instant now = Instant.now();
        HydrophoneStatus status = Statuses.of(name, state, now);
        status.setHeardAt(now.minusSeconds(state == HydrophoneState.SILENT ? 12 * 3600 : random.nextInt(5)));
        status.setLagS(0.1f * random.nextFloat());
        status.setNoiseDbfs(-60 + 3 * (float) random.nextGaussian());
        status.setDecoded(random.nextInt(20));
        status.setGaps(random.nextInt(150) == 0 ? 2 : 0);
        status.setClippedShare(random.nextInt(200) == 0 ? 0.004f : 0);
        return new ProducerRecord<>(
                kafka.nameOf(Topic.STATUS), name.getBytes(UTF_8), RecordCodec.STATUS.encode(status));
    }

    @Test
    void theDemoShowsCollisionsAndBothKindsOfRescue() throws Exception {
        try (Browser browser = new Browser()) {
            String url = urlOf(processes.start(
                    Map.of("OTOLITH_NO_BUILD", "1", "OTOLITH_JAVA_OPTS", "-Djava.io.tmpdir=" + folder),
                    Processes.ROOT.resolve("otolith"),
                    "demo",
                    "--watch",
                    "--port",
                    0));
            browser.open(url + "#view=packets&hydrophone=north");
            browser.await(
                    "#packet-table .pager",
                    texts -> texts.stream().anyMatch(text -> text.matches("(?s).* of \\d{3}.*")));
            browser.photograph("console-packets");
            assertThat(browser.texts("#user-legend span")).hasSize(9);
            assertThat(browser.pixels("#snrDb-chart", 0xe69f00)).isPositive();
            browser.find(PACKETS + " a").click();
            browser.await("#timeline-table tbody tr", "By the array");
            browser.find("#pause").click();
            browser.photograph("console-timeline");
            assertThat(List.of(0x0072b2, 0xe69f00, 0x009e73, 0xd5dbe1))
                    .allMatch(rgb -> browser.pixels("#timeline-chart", rgb) > 100);

            List<String> latest = browser.texts("#timeline-table tbody tr");
            browser.find("#timeline-stage").sendKeys("+", Keys.ARROW_LEFT, Keys.ARROW_LEFT, Keys.ARROW_LEFT);
            assertThat(browser.texts("#timeline-table tbody tr")).isNotEmpty().doesNotContainAnyElementsOf(latest);
            browser.find("nav a").click();
            browser.await("#health-chips", "Live 4");
            browser.photograph("console-hydrophones");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void theServerOnlyReadsAndRefusesAForeignHost() throws Exception {
        broker();
        int port = URI.create(urlOf(watch(0, "--topic-prefix", "absent", "--allow-host", "Lake.example")))
                .getPort();
        for (String host : List.of("127.0.0.1:" + port, "localhost:1", "[::1]", "lake.EXAMPLE")) {
            assertThat(ask(port, "GET /", host)).as(host).startsWith("HTTP/1.1 200");
        }
        for (String host : List.of(
                "evil.example",
                "127.0.0.1.evil.example",
                "localhost@evil.example",
                "",
                "localhost\r\nHost: evil.example")) {
            assertThat(ask(port, "GET /view/hydrophones", host))
                    .as(host)
                    .matches("(?s)HTTP/1.1 40[03].*")
                    .doesNotContain("link");
        }
        assertThat(ask(port, "POST /", "localhost")).startsWith("HTTP/1.1 405");
        assertThat(ask(port, "GET /../pom.xml", "localhost")).startsWith("HTTP/1.1 404");
        assertThat(ask(port, "GET /view/packets?user=x", "localhost")).startsWith("HTTP/1.1 400");
        assertThat(ask(port, "GET /view/packets?hydrophone=%zz", "localhost")).startsWith("HTTP/1.1 400");
        while (!ask(port, "GET /view/hydrophones", "localhost").contains("no_topics")) {
            Thread.sleep(100);
        }
        try (Admin admin = Admin.create(kafka.properties())) {
            assertThat(admin.listTopics().names().get()).noneMatch(topic -> topic.startsWith("absent"));
            assertThat(admin.listGroups().all().get()).isEmpty();
        }
        Outcome.of("watch", "--port", port, "--bootstrap-servers", kafka.bootstrapServers())
                .assertRefused(1, "cannot listen", "--port");
    }

    private static String ask(int port, String request, String host) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
