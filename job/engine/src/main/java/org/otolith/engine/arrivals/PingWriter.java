package org.otolith.engine.arrivals;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;

/** Writes one clock's {@link Pings}, node after node. It keeps every beacon, and the other nodes with most pings. */
final class PingWriter implements Closeable {
    /** The other nodes only settle a doubt, for which a few are enough. */
    private static final int MAX_OTHER_NODES = 100;

    /** Java maps at most 2 GiB at once. */
    private static final int MAX_PINGS = 130_000_000;

    private final Site site;
    private final Path path;
    private final DataOutputStream out;
    private final List<Span> beacons = new ArrayList<>();
    private final Queue<Span> others =
            new PriorityQueue<>(Comparator.comparingInt(Span::count).thenComparing(Span::node));
    private String node = "";
    private int nodeStart;
    private int count;

    private record Span(String node, int start, int count) {}

    PingWriter(Site site, Path folder) throws IOException {
        this.site = site;
        path = Files.createTempFile(folder, "pings", null);
        out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(path)));
    }

    void add(String ofNode, double timeS, double key) throws IOException {
        if (!ofNode.equals(node)) {
            endNode();
            node = ofNode;
        }
        Require.that(count++ < MAX_PINGS, "The table has over 130 million messages; split it by time.");
        out.writeDouble(timeS);
        out.writeDouble(key);
    }

    private void endNode() {
        if (count > nodeStart) {
            (site.beaconIndex(node).isPresent() ? beacons : others).add(new Span(node, nodeStart, count - nodeStart));
        }
        if (others.size() > MAX_OTHER_NODES) {
            others.remove();
        }
        nodeStart = count;
    }

    /** The pings by node. They outlast this writer. */
    SortedMap<String, Pings> finish() throws IOException {
        endNode();
        out.close();
        SortedMap<String, Pings> byNode = new TreeMap<>();
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.DELETE_ON_CLOSE)) {
            DoubleBuffer all =
                    file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()).asDoubleBuffer();
            List.of(beacons, others)
                    .forEach(spans -> spans.forEach(span -> byNode.put(
                            span.node, new Pings(all.slice(Pings.VALUES * span.start, Pings.VALUES * span.count)))));
        }
        return byNode;
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
