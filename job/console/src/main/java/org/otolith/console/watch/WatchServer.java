package org.otolith.console.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.Page;
import org.otolith.console.page.PageJson;
import org.otolith.engine.site.Site;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.KafkaAccess;

/**
 * The console's HTTP server. Each second, the page asks for all the data of its current view and keeps nothing older.
 * So the page has nothing to catch up on after an outage, and its memory cannot grow.
 */
public final class WatchServer implements AutoCloseable {
    public static final int DEFAULT_PORT = 8070;

    private static final int THREADS = 4;

    static {
        // In seconds. A browser that stalls must not hold a thread for ever.
        System.setProperty("sun.net.httpserver.maxReqTime", "10");
        System.setProperty("sun.net.httpserver.maxRspTime", "60");
    }

    private final HydrophoneStore store = new HydrophoneStore();
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    private final HttpServer server;
    private final TopicFollower follower;
    private final NodeWatch nodes;
    private final HostGuard guard;
    private final byte[] page;

    private record Setup(String broker, String topicPrefix, double packetS) {}

    private record Answer(TopicFollower.BrokerStatus link, int hydrophones, long unreadable, Object view) {}

    private record TimelineView(HydrophoneHistory.@Nullable Row row, List<DeliveredPacket> packets) {}

    private WatchServer(
            HttpServer server, KafkaAccess kafka, Profile profile, Optional<Site> site, List<String> hostNames) {
        this.server = server;
        follower = TopicFollower.into(store, kafka);
        nodes = new NodeWatch(kafka, site);
        guard = new HostGuard(hostNames);
        page = Page.CONSOLE.render(new Setup(kafka.bootstrapServers(), kafka.topicPrefix(), profile.packetSeconds()));
    }

    /**
     * Starts, whether or not the broker answers.
     *
     * @param hostNames what browsers may call this machine, beside its address and localhost
     * @param site the hydrophones and beacons for the map
     */
    public static WatchServer start(
            InetSocketAddress address, List<String> hostNames, KafkaAccess kafka, Profile profile, Optional<Site> site)
            throws IOException {
        WatchServer watch = new WatchServer(HttpServer.create(address, 0), kafka, profile, site, hostNames);
        watch.server.setExecutor(watch.threads);
        watch.server.createContext("/", watch::handle);
        watch.follower.start();
        watch.server.start();
        return watch;
    }

    public String url() {
        InetAddress bound = server.getAddress().getAddress();
        return "http://%s:%s/"
                .formatted(
                        bound.isAnyLocalAddress() ? "127.0.0.1" : HostGuard.inUrl(bound),
                        server.getAddress().getPort());
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            if (!guard.allows(
                    exchange.getRequestHeaders().get("Host"),
                    exchange.getLocalAddress().getAddress())) {
                refuse(exchange, 403, "The console does not answer to this name; start it with --allow-host NAME.");
            } else if (!exchange.getRequestMethod().matches("GET|HEAD")) {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                refuse(exchange, 405, "The console only reads.");
            } else if ("/".equals(exchange.getRequestURI().getPath())) {
                send(exchange, 200, "text/html", page);
            } else {
                answer(exchange);
            }
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        String query = Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "");
        String hydrophone = parameter(query, "hydrophone");
        String user = parameter(query, "user");
        if (!user.matches("\\d{0,9}")) {
            refuse(exchange, 400, "A user is a number.");
            return;
        }
        int number = Integer.parseInt("0" + user);
        Instant now = Instant.now();
        Object view = switch (String.valueOf(exchange.getRequestURI().getPath())) {
            case "/view/hydrophones" -> store.overview(now);
            case "/view/timeline" ->
                new TimelineView(store.row(hydrophone, now).orElse(null), store.timeline(hydrophone));
            case "/view/packets" ->
                store.packets(hydrophone, number == 0 ? OptionalInt.empty() : OptionalInt.of(number));
            case "/view/rejects" -> store.rejects();
            case "/view/nodes" -> nodes.all(now);
            case "/view/node" -> nodes.one(number, now);
            case "/view/map" -> nodes.map(now);
            default -> null;
        };
        if (view == null) {
            refuse(exchange, 404, "There is no such page.");
            return;
        }
        Answer answer = new Answer(follower.link(), store.hydrophoneCount(), follower.unreadable(), view);
        send(exchange, 200, "application/json", PageJson.write(answer).getBytes(UTF_8));
    }

    /** The server has already refused a query with a broken escape. */
    private static String parameter(String query, String name) {
        return Arrays.stream(query.split("&"))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8))
                .findFirst()
                .orElse("");
    }

    private static void refuse(HttpExchange exchange, int status, String sentence) throws IOException {
        send(exchange, status, "text/plain", (sentence + "\n").getBytes(UTF_8));
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        Headers headers = exchange.getResponseHeaders();
        headers.set("Content-Type", type + "; charset=utf-8");
        headers.set("Cache-Control", "no-store");
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Content-Security-Policy", "frame-ancestors 'none'");
        headers.set("Cross-Origin-Resource-Policy", "same-origin");
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.sendResponseHeaders(status, head ? -1 : body.length);
        if (!head) {
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        follower.close();
        nodes.close();
    }
}
