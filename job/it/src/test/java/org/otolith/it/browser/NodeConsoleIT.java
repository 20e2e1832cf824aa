package org.otolith.it.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.console.NodeRecords.link;
import static org.otolith.console.NodeRecords.reading;
import static org.otolith.console.NodeRecords.status;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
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
import org.otolith.console.Statuses;
import org.otolith.console.watch.WatchServer;
import org.otolith.engine.site.Site;
import org.otolith.it.broker.TlsBroker;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.Link;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;

/** The console's views of the nodes, in a real browser, from a real broker that checks rights. */
@Timeout(180)
@Tag("slow")
class NodeConsoleIT {
    private static final String NODES = "#node-table tbody tr";
    private static final String READINGS = "#reading-table tbody tr";
    private static final String LINKS = "#link-table tbody tr";
    private static final int BLUE = 0x0072b2;

    @TempDir
    private static Path folder;

    private static TlsBroker broker;

    private final Instant now = Instant.now();
    private final MadeUpNodes madeUp = new MadeUpNodes(now, this::send, this::send);
    private final List<WatchServer> servers = new ArrayList<>();
    private Browser browser;
    private KafkaAccess kafka;
    private KafkaProducer<byte[], byte[]> producer;

    @BeforeAll
    static void start() throws Exception {
        broker = new TlsBroker(folder);
    }

    @AfterAll
    static void stop() throws IOException {
        broker.close();
    }

    @BeforeEach
    void open(TestInfo test) throws InterruptedException {
        kafka = access("admin", test.getTestMethod().orElseThrow().getName().substring(0, 10));
        producer = new KafkaProducer<>(kafka.properties(), new ByteArraySerializer(), new ByteArraySerializer());
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(1, 1));
        browser = new Browser();
    }

    /** The page goes before its server, so that no request is cut short. */
    @AfterEach
    void close() {
        try (Browser closing = browser) {
            if (closing != null) {
                closing.open("about:blank");
                assertThat(closing.errors()).allMatch(error -> error.contains("net::ERR_CONNECTION"));
            }
        } finally {
            servers.forEach(WatchServer::close);
            producer.close();
        }
    }

    private static KafkaAccess access(String user, String prefix) {
        return new KafkaAccess(broker.address(), broker.access(user).clientProperties(), prefix);
    }

    private WatchServer watch(String user) throws IOException {
        return watch(user, Optional.empty());
    }

    private WatchServer watch(String user, Optional<Site> site) throws IOException {
        WatchServer server = WatchServer.start(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                List.of(),
                access(user, kafka.topicPrefix()),
                Profile.DEFAULT,
                site);
        servers.add(server);
        return server;
    }

    private void makeNodeTopics() throws InterruptedException {
        try (BrokerAdmin admin = new BrokerAdmin(kafka)) {
            admin.createMissingTopics(Set.of(Topic.NODES, Topic.READINGS), new TopicLayout(2, 1));
        }
    }

    private void send(Topic topic, String key, byte[] value) {
        producer.send(new ProducerRecord<>(kafka.nameOf(topic), key.getBytes(UTF_8), value));
    }

    private void send(NodeStatus status) {
        send(Topic.NODES, status.getNode(), RecordCodec.NODES.encode(status));
    }

    private void send(Reading reading) {
        send(Topic.READINGS, reading.getNode(), RecordCodec.READINGS.encode(reading));
    }

    @Test
    void namesStayTextAndValuesExact() throws Exception {
        makeNodeTopics();
        madeUp.sendMarkedUpNode();
        send(status(8, "spare", NodeState.NEVER, now));
        WatchServer server = watch("admin");
        browser.open(server.url());
        browser.find("nav a[href$=nodes]").click();
        browser.await(
                NODES,
                rows -> rows.size() == 2
                        && rows.get(0).contains("Heard")
                        && rows.get(0).contains("7.93"));
        MadeUpNodes.assertMarkedUpNodeIsListed(browser);
        browser.photograph("console-nodes");

        browser.find(NODES + ":first-child a").sendKeys(Keys.ENTER);
        browser.await(READINGS, rows -> rows.size() == 20);
        assertThat(browser.texts("#node-name")).containsExactly(Browser.MARKUP);
        assertThat(browser.texts("#node-refusals li").get(0))
                .startsWith("2 restarted.")
                .contains("new key");
        assertThat(browser.texts(".field h3 span")).startsWith("<b>deg</b>\\u202e", "huge", "serial", "ticks", "wet");
        assertThat(browser.texts(".field h3 > b"))
                .containsExactly("7.93", "−1.7E+308", "18446744073709551615", "9223372036854775807", "–", "13.0");
        assertThat(browser.texts("#reading-table th")).contains("<b>deg</b>\\u202e");
        assertThat(browser.texts(".field .aside")).containsExactly("Drawn as the excess over 9223372036854775788.");
        browser.photograph("console-node-odd");
        assertThat(List.of(1, 2, 3, 4, 5)).allMatch(n -> browser.pixels(".field:nth-child(" + n + ")", BLUE) > 100);
        assertThat(browser.run("return document.querySelectorAll('img, i, span b, th b').length"))
                .isEqualTo(0L);
        List<String> whole = browser.texts("#node-scope");
        browser.find("#node-stage").sendKeys("+", Keys.ARROW_LEFT);
        assertThat(browser.texts("#node-scope")).isNotEqualTo(whole);

        send(status(7, "renamed", NodeState.SILENT, now));
        send(reading(7, "renamed", 20, null, Map.of("depth_m", 4.5)));
        browser.await("#node-name", "renamed");
        browser.await("#node-scope", "only in the table: 20.");
        assertThat(browser.texts("#node-state, .field h3 > b"))
                .startsWith("Silent", "7.93", "4.5")
                .endsWith("14.0");
        assertThat(browser.texts(READINGS)).hasSize(21).first().asString().startsWith("20.000 s into the run");

        browser.find("nav a[href$=nodes]").click();
        send(Topic.NODES, "spare", null);
        send(Topic.READINGS, "junk", "junk".getBytes(UTF_8));
        browser.await("#nodes-notice", "skipped: 1.");
        browser.await(NODES, rows -> rows.size() == 1 && rows.get(0).startsWith("renamed"));
    }

    @Test
    void theOldestStatusShowsAmongAThousandNodes() throws Exception {
        makeNodeTopics();
        madeUp.sendThousandNodes();
        producer.flush();
        WatchServer server = watch("admin");
        browser.open(server.url() + "#view=nodes");
        browser.await("#node-table .pager", "1 to 25 of 1,022");
        assertThat(browser.texts(NODES).get(0)).contains("lost", "Silent", "200 d ago");
        browser.await("#nodes-notice", List::isEmpty);
        browser.find("#node-chips .bad").click();
        assertThat(browser.texts(NODES)).hasSize(1);
        browser.find("#node-chips .bad").click();
        browser.find("#node-filter").sendKeys("BUOY-617");
        browser.find(NODES + " a").click();
        assertThat(browser.await(".field h3", "flag_000")).hasSize(13);
        browser.find("#field-page").sendKeys(Keys.END);
        assertThat(browser.texts(".field h3 > b")).containsExactly("180", "181", "182", "183", "12.0");
        browser.open(server.url() + "#view=node&user=1022");
        browser.await("#reading-table", "No reading of this node");
        assertThat(browser.texts("#node-state, .field")).containsExactly("Silent");
    }

    @Test
    void aFleetsListShowsEachLayoutsValuesAboveTheUnheardAndIsFiltered() throws Exception {
        makeNodeTopics();
        madeUp.sendFleet();
        producer.flush();
        WatchServer server = watch("admin");
        browser.open(server.url() + "#view=nodes");
        browser.await("#node-table .pager", "of 42");
        browser.await("#nodes-notice", List::isEmpty);
        assertThat(browser.texts(NODES + " td.values"))
                .map(text -> text.replace('\u00a0', ' '))
                .startsWith(
                        "battery_v=3.6 (3 h ago), o2_mgl=8.1",
                        "tilt=2, speed_0=0, speed_1=0.01, speed_2=0.02, speed_3=0.03, speed_4=0.04, 55 more");
        browser.photograph("console-fleet");
        browser.find("#node-chips button:last-child").click();
        assertThat(browser.texts(NODES)).singleElement().asString().contains("profiler", "95.0 %", "no-entry");
        browser.find("#node-chips button:last-child").click();
        browser.find("#node-filter").sendKeys("O2 pier");
        assertThat(browser.texts(NODES)).singleElement().asString().startsWith("cage");

        browser.find(NODES + " a").click();
        browser.await(".field h3 > b", List.of("3.6", "8.1", "14.0")::equals);
        assertThat(browser.texts(READINGS + ":first-child td").subList(1, 3)).containsExactly("", "8.1");
        browser.photograph("console-node-layouts");
    }

    private void allowReading(Admin admin, Topic... topics) throws Exception {
        List<AclBinding> rights = Stream.of(topics)
                .map(topic -> new AclBinding(
                        new ResourcePattern(ResourceType.TOPIC, kafka.nameOf(topic), PatternType.LITERAL),
                        new AccessControlEntry("User:reader", "*", AclOperation.READ, AclPermissionType.ALLOW)))
                .toList();
        admin.createAcls(rights).all().get();
        while (!admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(rights)) {
            Thread.sleep(10);
        }
    }

    private void send(Link link) {
        send(Topic.LINKS, link.getHydrophone(), RecordCodec.LINKS.encode(link));
    }

    @Test
    void linksShowOnceTheirTopicIsThereAndMayBeRead() throws Exception {
        makeNodeTopics();
        send(status(7, "north", NodeState.HEARD, now));
        send(reading(7, "north", 0, now, Map.of("depth_m", 4.5)));
        try (Admin admin = Admin.create(kafka.properties());
                BrokerAdmin topics = new BrokerAdmin(kafka)) {
            WatchServer server = watch("reader");
            allowReading(admin, Topic.PACKETS, Topic.STATUS, Topic.REJECTS, Topic.TRANSMISSIONS);
            allowReading(admin, Topic.NODES, Topic.READINGS);
            browser.open(server.url() + "#view=packets&user=7");
            browser.await("#user-links", "links");
            browser.find("#user-links").click();
            assertThat(browser.await("#links-notice", "lacks Read").get(0))
                    .contains(kafka.nameOf(Topic.LINKS), "otolith run --links");
            browser.await(READINGS, "4.5");
            browser.await("#link, #node-notice", List.of("Connected")::equals);
            browser.photograph("console-links-forbidden");

            allowReading(admin, Topic.LINKS);
            assertThat(browser.await("#links-notice", "no links topic").get(0)).contains("otolith run --links");
            assertThat(admin.listTopics().names().get()).doesNotContain(kafka.nameOf(Topic.LINKS));

            topics.createMissingTopics(Set.of(Topic.LINKS), new TopicLayout(2, 1));
            browser.await("#link-table", "No link yet");
            send(link(7, "buoy", 60, 0, 21.5f, null));
            send(link(8, "buoy", 0, 9, null, "collision"));
            send(link(7, Browser.MARKUP, 20, 5, 1.5f, "faint"));
            send(link(7, Browser.MARKUP, 10, 5, 2.5f, "faint"));
            send(Topic.LINKS, "junk", "junk".getBytes(UTF_8));
            browser.await("#links-notice", "skipped: 1.");
            browser.await(LINKS, rows -> rows.size() == 2 && rows.get(0).contains("25.0"));
            assertThat(browser.texts(LINKS + ":first-child td"))
                    .startsWith(Browser.MARKUP)
                    .endsWith("30", "10", "25.0", "1.5", "−1.5", "0.25", "Faint", "Advice for faint.");
            assertThat(browser.texts(LINKS + ":last-child td"))
                    .endsWith("60", "0", "0.0", "21.5", "18.5", "0.25", "–", "");
            browser.photograph("console-links");
        }
    }

    private void send(Position position) {
        send(Topic.POSITIONS, position.getNode(), RecordCodec.POSITIONS.encode(position));
    }

    @Test
    void theMapFillsOnceItsTopicIsThereAndMayBeRead() throws Exception {
        try (Admin admin = Admin.create(kafka.properties());
                BrokerAdmin topics = new BrokerAdmin(kafka)) {
            WatchServer server = watch("reader", Optional.of(MapIT.SITE));
            WatchServer siteless = watch("reader");
            allowReading(admin, Topic.PACKETS, Topic.STATUS, Topic.REJECTS, Topic.TRANSMISSIONS);
            browser.open(server.url());
            browser.find("nav a[href$=map]").click();
            assertThat(browser.await("#map-notice", "lacks Read").get(0)).contains(kafka.nameOf(Topic.POSITIONS));
            browser.await("#link", "Connected");
            assertThat(MapDrawing.of(browser).texts()).contains("pier", "beacon-1");

            allowReading(admin, Topic.POSITIONS);
            browser.await("#map-notice", "no positions topic");
            assertThat(admin.listTopics().names().get()).doesNotContain(kafka.nameOf(Topic.POSITIONS));
            topics.createMissingTopics(Set.of(Topic.POSITIONS), new TopicLayout(2, 1));
            browser.await("#map-table", "No position yet");

            for (int n = 0; n < 40; n++) {
                send(MapIT.at(Browser.MARKUP, n, 100 + 5 * n, 100 + 40 * Math.sin(n / 6.0), 4));
            }
            send(MapIT.at("nowhere", 0, Double.NaN, 0, 1));
            send(Topic.POSITIONS, "junk", "junk".getBytes(UTF_8));
            browser.await("#map-notice", "skipped: 2.");
            browser.await("#map-table td:last-child", List.of("40")::equals);
            browser.find("#map-table tbody button").click();
            browser.await("#map-name", Browser.MARKUP);
            browser.find("#map-stage").sendKeys("-");
            MapDrawing.Circle pier = MapDrawing.of(browser).hydrophones().get(0);

            // The reader's choice and view outlast an update.
            send(MapIT.at(Browser.MARKUP, 40, 300, 120, 4));
            browser.await("#map-facts", "512300.00");
            assertThat(MapDrawing.of(browser).hydrophones().get(0)).isEqualTo(pier);
            browser.photograph("console-map");

            browser.open(siteless.url() + "#view=map");
            browser.await("#map-notice", "watch --config");
            assertThat(MapDrawing.of(browser).hydrophones()).isEmpty();
            assertThat(browser.pixels("#map-stage", BLUE)).isGreaterThan(100);
            // Else the server may close in the middle of an answer, which the browser logs.
        }
    }

    @Test
    void withoutTheRightsOrTheTopicsTheRestWorksAndTheViewSaysWhatIsMissing() throws Exception {
        send(Topic.STATUS, "pier", RecordCodec.STATUS.encode(Statuses.of("pier", HydrophoneState.LIVE, now)));
        try (Admin admin = Admin.create(kafka.properties())) {
            allowReading(admin, Topic.PACKETS, Topic.STATUS, Topic.REJECTS, Topic.TRANSMISSIONS);
            WatchServer server = watch("reader");
            browser.open(server.url() + "#view=nodes");
            assertThat(browser.await("#nodes-notice", "lacks Read").get(0))
                    .contains(kafka.nameOf(Topic.NODES), kafka.nameOf(Topic.READINGS));
            browser.await("#link", "Connected");
            browser.photograph("console-nodes-forbidden");
            browser.find("nav a").click();
            browser.await("#hydrophone-table", "pier");
            assertThat(browser.texts("#link, .notice")).containsExactly("Connected");

            browser.find("nav a[href$=nodes]").click();
            allowReading(admin, Topic.NODES, Topic.READINGS);
            browser.await("#node-table", "No node yet. Name your nodes");
            assertThat(browser.texts("#link, .notice")).containsExactly("Connected");
            assertThat(admin.listTopics().names().get())
                    .doesNotContain(kafka.nameOf(Topic.NODES), kafka.nameOf(Topic.READINGS));

            makeNodeTopics();
            send(status(7, "first", NodeState.NEVER, now));
            browser.await(NODES, "first");
        }
    }
}
