package org.otolith.it.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.otolith.console.NodeRecords;
import org.otolith.console.PacketRecords;
import org.otolith.console.Statuses;
import org.otolith.console.watch.WatchServer;
import org.otolith.it.broker.TlsBroker;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;

/** How the console's views behave while their data changes and the reader moves about. All share one browser. */
@Timeout(180)
@Tag("slow")
class ConsoleViewsIT {
    private static final String HYDROPHONES = "#hydrophone-table tbody tr";
    private static final String NODES = "#node-table tbody tr";
    private static final String TIMELINE = "#timeline-table tbody tr";
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");
    private static final int BLUE = 0x0072b2;

    @TempDir
    private static Path folder;

    private static TlsBroker broker;
    private static Browser browser;

    private KafkaAccess kafka;
    private KafkaProducer<byte[], byte[]> producer;
    private WatchServer server;

    @BeforeAll
    static void start() throws Exception {
        browser = new Browser();
        broker = new TlsBroker(folder);
    }

    @AfterAll
    static void stop() throws IOException {
        if (browser != null) {
            browser.close();
            broker.close();
        }
    }

    @BeforeEach
    void open(TestInfo test) throws Exception {
        kafka = access("admin", test.getTestMethod().orElseThrow().getName().substring(0, 12));
        producer = new KafkaProducer<>(kafka.properties(), new ByteArraySerializer(), new ByteArraySerializer());
        try (BrokerAdmin admin = new BrokerAdmin(kafka)) {
            admin.createMissingTopics(
                    Set.of(Topic.STATUS, Topic.PACKETS, Topic.NODES, Topic.READINGS), new TopicLayout(1, 1));
        }
        server = watch(kafka);
        browser.resize(1280, 800);
    }

    @AfterEach
    void close() {
        browser.holdRequests(false);
        browser.open("about:blank");
        server.close();
        producer.close();
        assertThat(browser.errors()).allMatch(error -> error.contains("net::ERR_"));
    }

    private static KafkaAccess access(String user, String prefix) {
        return new KafkaAccess(broker.address(), broker.access(user).clientProperties(), prefix);
    }

    private static WatchServer watch(KafkaAccess access) throws IOException {
        InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        return WatchServer.start(anyPort, List.of(), access, Profile.DEFAULT, Optional.empty());
    }

    private void send(Topic topic, String key, byte[] value) {
        producer.send(new ProducerRecord<>(kafka.nameOf(topic), key.getBytes(UTF_8), value));
    }

    private void sendStatus(String name, Consumer<HydrophoneStatus> change) {
        HydrophoneStatus status = Statuses.of(name, HydrophoneState.LIVE, Instant.now());
        change.accept(status);
        send(Topic.STATUS, name, RecordCodec.STATUS.encode(status));
    }

    /** Ten a second from noon, so that 15 s of them fill six pages. */
    private void sendPackets(String hydrophone, int from, int to) {
        for (int n = from; n < to; n++) {
            Packet packet = PacketRecords.of(hydrophone, n, "run", NOON.plusMillis(100L * n));
            packet.setId(hydrophone + n);
            packet.setOffsetS(n / 10.0);
            send(Topic.PACKETS, hydrophone, RecordCodec.PACKETS.encode(packet));
        }
    }

    private void sendNode(int user, String name, NodeState state) {
        send(Topic.NODES, name, RecordCodec.NODES.encode(NodeRecords.status(user, name, state, NOON)));
    }

    /** One a minute from noon. Its depth is its minute. */
    private void sendReadings(int user, String name, int from, int to) {
        for (int n = from; n < to; n++) {
            var reading = NodeRecords.reading(user, name, n, NOON.plusSeconds(60L * n), Map.of("depth_m", (long) n));
            send(Topic.READINGS, name, RecordCodec.READINGS.encode(reading));
        }
    }

    @Test
    void eachFaultOfAStreamIsNamedAndSoIsARefusal() throws Exception {
        sendStatus("fine", status -> {});
        sendStatus("loud", status -> status.setClippedShare(0.004f));
        sendStatus("patchy", status -> status.setGaps(3));
        sendStatus("queued", status -> {
            status.setLagS(300);
            status.setTime(status.getHeardAt().minusSeconds(300));
        });
        sendStatus("slow", status -> {
            status.setLagS(0.2f);
            status.setTime(status.getHeardAt().minusSeconds(300));
        });
        sendStatus("zoned", status -> status.setTime(status.getHeardAt().plusSeconds(7200)));
        browser.open(server.url());
        List<String> rows = browser.await(HYDROPHONES, all -> all.size() == 6);
        assertThat(rows.get(0)).contains("loud", "Clipping", "0.400");
        assertThat(rows.get(1)).contains("patchy", "Gaps", "\t3\t");
        assertThat(rows.get(2)).contains("queued", "Lagging", "300.00", "0 s behind");
        assertThat(rows.get(3)).contains("slow", "Times behind", "0.20", "5 min behind");
        assertThat(rows.get(4)).contains("zoned", "Times ahead", "2 h ahead");
        assertThat(rows.get(5)).contains("fine", "Live");
        assertThat(browser.texts("#tiles .warn")).hasSize(5);
        browser.await("#times-notice", "slow is 5 min behind.");
        browser.photograph("console-faults");
        browser.find(HYDROPHONES + ":nth-child(4) a").click();
        browser.await("#timeline-facts", "times are behind the clock");

        try (WatchServer forbidden = watch(access("reader", kafka.topicPrefix()))) {
            browser.open(forbidden.url());
            browser.await("#link", "Refused");
            assertThat(browser.texts("#notice").get(0)).contains("lacks Read", kafka.nameOf(Topic.STATUS));
        }
    }

    @Test
    void anOutageIsEmptyAndAllStaysAll() throws Exception {
        sendReadings(7, "north", 0, 10);
        sendReadings(7, "north", 1000, 1010);
        browser.open(server.url() + "#view=node&user=7");
        browser.await("#node-scope", "The latest is from 2026-03-02 04:49:00");
        assertThat(browser.pixels(".field", BLUE)).isPositive();
        browser.drag(".field .u-over", 0.3, 0.6);
        browser.await("#node-scope", "run from 2026-03-01 1");
        assertThat(browser.pixels(".field", BLUE)).isZero();

        List<String> zoomed = browser.texts("#node-scope");
        browser.reloadAt("to=");
        browser.await("#node-scope", zoomed::equals);

        browser.find("#node-tools [aria-label='Show all']").click();
        sendReadings(7, "north", 1500, 1501);
        assertThat(browser.await("#node-scope", "The latest is from 2026-03-02 13:00:00")
                        .get(0))
                .contains("run from 2026-03-01 11:45:00");
    }

    @Test
    void anotherNodeOrHydrophoneNeverShowsTheLastOnesValues() throws Exception {
        sendReadings(7, "north", 0, 3);
        sendReadings(8, "south", 0, 3);
        sendPackets("pier", 0, 3);
        browser.open(server.url() + "#view=timeline&hydrophone=pier");
        browser.await(TIMELINE, "pier #2.");
        browser.follow("#view=packets&hydrophone=pier");
        browser.await("#packet-table", "pier #2.");
        browser.follow("#view=node&user=7");
        browser.await("#node-name", "north");

        browser.holdRequests(true);
        browser.follow("#view=node&user=8");
        assertThat(browser.texts("#node-name, .field, #reading-table td")).isEmpty();
        browser.holdRequests(false);
        browser.await("#node-name", "south");

        server.close();
        browser.await("#link", "Disconnected");
        assertThat(browser.texts("#node-name")).containsExactly("south");
        for (String view : List.of("node&user=7", "timeline&hydrophone=buoy", "packets&hydrophone=buoy")) {
            browser.follow("#view=" + view);
            assertThat(browser.texts("#node-name, #timeline-name, td, canvas"))
                    .as(view)
                    .isEmpty();
        }
        assertThat(browser.find("#hydrophone-filter").isDisplayed()).isTrue();
    }

    @Test
    void aReloadKeepsZoomFiltersAndOrder() throws Exception {
        sendPackets("pier", 0, 300);
        List.of("buoy-1", "buoy-2", "quay").forEach(name -> sendStatus(name, status -> status.setGaps(1)));
        sendStatus("buoy-3", status -> {});
        sendNode(1, "cod-1", NodeState.SILENT);
        sendNode(2, "cod-2", NodeState.HEARD);
        sendNode(3, "pike", NodeState.SILENT);
        browser.open(server.url() + "#view=timeline&hydrophone=pier");
        browser.await(TIMELINE, "pier #299.");
        browser.find("#timeline-stage").sendKeys("++", Keys.ARROW_LEFT);
        List<String> zoomed = browser.texts(TIMELINE + ", #timeline-table .pager");
        browser.reloadAt("to=");
        browser.await(TIMELINE + ", #timeline-table .pager", zoomed::equals);

        browser.follow("#view=hydrophones");
        browser.await(HYDROPHONES, rows -> rows.size() == 5);
        browser.find("#name-filter").sendKeys("buoy");
        browser.find("#health-chips .warn:not([hidden])").click();
        browser.find("#hydrophone-table th button").sendKeys(Keys.ENTER, Keys.ENTER);
        browser.reloadAt("sort=-");
        browser.await(HYDROPHONES + " a", List.of("buoy-2", "buoy-1")::equals);

        browser.follow("#view=nodes");
        browser.await(NODES, rows -> rows.size() == 3);
        browser.find("#node-filter").sendKeys("cod");
        browser.find("#node-chips .bad").click();
        browser.reloadAt("state=");
        browser.await(NODES + " td:first-child", List.of("cod-1")::equals);

        browser.follow("#view=timeline&hydrophone=pier&span=soon&to=NaN&timeline-table-sort=User");
        browser.await(TIMELINE + ":first-child", "pier #299.");
    }

    private static Object focusedRow() {
        return browser.run("return document.activeElement.closest('tr')?.innerText");
    }

    @Test
    void theFocusStaysWithItsRow() throws Exception {
        sendNode(1, "cod", NodeState.HEARD);
        sendNode(2, "pike", NodeState.HEARD);
        sendPackets("pier", 0, 1);
        browser.open(server.url() + "#view=nodes");
        browser.await(NODES, rows -> rows.size() == 2);
        browser.find(NODES + ":last-child a").sendKeys("");
        sendNode(2, "pike", NodeState.SILENT);
        browser.await(NODES + ":first-child", "pike");
        assertThat(focusedRow()).asString().startsWith("pike");
        send(Topic.NODES, "pike", null);
        browser.await(NODES, rows -> rows.size() == 1);
        assertThat(browser.run("return document.activeElement.ariaLabel")).isEqualTo("Nodes");

        browser.follow("#view=packets");
        browser.await("#packet-table", "pier #0.");
        browser.find("#packet-table a").sendKeys("");
        sendPackets("pier", 1, 30);
        browser.await("#packet-table .pager", "26 to 30 of 30");
        assertThat(focusedRow()).asString().contains("pier #0.");
    }

    @Test
    void aNewViewStartsAtItsFirstPageAndBackRefillsTheFilter() throws Exception {
        sendPackets("pier", 0, 100);
        sendPackets("buoy", 0, 100);
        browser.open(server.url() + "#view=timeline&hydrophone=pier");
        browser.await("#timeline-table .pager", "of 100");
        browser.find("#timeline-table .pager :last-child").sendKeys(Keys.ENTER, Keys.ENTER);
        browser.await("#timeline-table .pager", "51 to 75");
        browser.follow("#view=timeline&hydrophone=buoy");
        browser.await(TIMELINE + ":first-child", "buoy #99.");

        browser.find("#timeline-more").click();
        browser.await("#packet-table .pager", "of 100");
        browser.find("nav a[href$=packets]").click();
        browser.await("#packet-table .pager", "of 200");
        browser.find("#hydrophone-filter").click();
        browser.run("history.back()");
        browser.await("#packet-table .pager", "of 100");
        assertThat(browser.find("#hydrophone-filter").getDomProperty("value")).isEqualTo("buoy");
    }

    @Test
    void onAPhoneAViewStartsAtItsTopAndFingersZoom() throws Exception {
        String name = "a-hydrophone-with-a-long-name-at-the-north-pier";
        sendPackets(name, 0, 200);
        browser.resize(320, 560);
        browser.open(server.url() + "#view=packets");
        browser.await("#packet-table .pager", "of 200");
        browser.find("#packet-table tbody tr:last-child a").click();
        browser.await(TIMELINE, "#199.");
        assertThat(browser.run("return scrollY")).isEqualTo(0L);

        assertThat(browser.texts("#timeline-table .pager span")).containsExactly("1 to 25 of 148");
        browser.run("document.querySelector('#timeline-chart').scrollIntoView({block: 'center'})");
        browser.touch(List.of(
                List.of(160.0, 270.0, 200.0, 270.0),
                List.of(140.0, 270.0, 220.0, 270.0),
                List.of(120.0, 270.0, 240.0, 270.0)));
        browser.await("#timeline-table .pager span", texts -> texts.get(0).matches("1 to 25 of (49|50|51)"));
        List<String> rows = browser.texts(TIMELINE);
        browser.touch(List.of(List.of(100.0, 270.0), List.of(180.0, 270.0), List.of(260.0, 270.0)));
        browser.await(TIMELINE, later -> later.stream().noneMatch(rows::contains));
        browser.photograph("console-phone");
    }
}
