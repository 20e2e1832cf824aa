package org.otolith.engine.feed;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.OptionalDouble;
import java.util.PriorityQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.record.Block;
import org.otolith.recording.Notices;

/** All that {@code decode} or {@code publish} reads: one {@link Feed} for each recorder or stream. */
public final class Inputs implements Closeable {
    /** After Ctrl-C, what has been read from a pipe gets this long to go out. */
    private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(10);

    private final List<Feed> feeds;
    private final int files;
    private final OptionalDouble totalS;
    private final Notices notices;
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile BooleanSupplier expectsNoEnd = () -> false;
    private ClockTable clocks = ClockTable.NONE;

    Inputs(List<Feed> feeds, int files, OptionalDouble totalS, Notices notices) {
        this.feeds = feeds;
        this.files = files;
        this.totalS = totalS;
        this.notices = notices;
    }

    public int files() {
        return files;
    }

    public int instruments() {
        return feeds.size();
    }

    public List<String> hydrophones() {
        return feeds.stream()
                .flatMap(feed -> feed.hydrophones().stream())
                .distinct()
                .toList();
    }

    public boolean sharesAClock() {
        return feeds.size() == 1 || isTimed();
    }

    public boolean isTimed() {
        return feeds.stream().allMatch(Feed::isTimed);
    }

    /** Corrects the times of all blocks that are read from now on. */
    public void correctBy(ClockTable table) {
        clocks = table;
    }

    private List<Block> read(Feed feed, Duration blockLength, Feed.Listener listener) throws IOException {
        return feed.read(blockLength, listener).stream().map(clocks::correct).toList();
    }

    public double secondsRead() {
        return feeds.stream().mapToDouble(Feed::seconds).sum();
    }

    /** Reads one instrument after the other, as fast as possible, until {@code use} returns false. */
    public void readInTurn(Duration blockLength, Feed.Listener listener, Predicate<Block> use) throws IOException {
        double doneS = 0;
        for (Feed feed : feeds) {
            for (List<Block> blocks = read(feed, blockLength, listener);
                    !blocks.isEmpty();
                    blocks = read(feed, blockLength, listener)) {
                if (!blocks.stream().allMatch(use)) {
                    return;
                }
                notices.progress(doneS + feed.seconds(), totalS);
            }
            doneS += feed.seconds();
        }
    }

    /**
     * Reads all instruments side by side, in the order of their samples' times.
     *
     * @param realtime whether to keep the pace at which they recorded, save for the pauses between files
     */
    public void readSideBySide(Duration blockLength, boolean realtime, Predicate<Block> use)
            throws IOException, InterruptedException {
        record Next(Feed feed, List<Block> blocks, long fromMicros) {}
        RealTimePacer pace = new RealTimePacer();
        PriorityQueue<Next> earliestFirst = new PriorityQueue<>(Comparator.comparingLong(Next::fromMicros));
        Deque<Feed> unread = new ArrayDeque<>(feeds);
        while (!unread.isEmpty() || !earliestFirst.isEmpty()) {
            if (unread.isEmpty()) {
                Next next = earliestFirst.remove();
                pace.await(realtime ? next.feed.seconds() : 0);
                if (!next.blocks.stream().allMatch(use)) {
                    return;
                }
                unread.add(next.feed);
                notices.progress(secondsRead(), totalS);
            }
            Feed feed = unread.remove();
            List<Block> blocks = read(feed, blockLength, (instrument, file, startS) -> {});
            if (!blocks.isEmpty()) {
                boolean timed = blocks.get(0).origin().start() != null;
                earliestFirst.add(new Next(
                        feed,
                        blocks,
                        timed ? BlockNotice.of(blocks.get(0)).range().fromMicros() : Math.round(1e6 * feed.seconds())));
            }
        }
    }

    void expectNoEndIf(BooleanSupplier isEndless) {
        expectsNoEnd = isEndless;
    }

    /** Once all is read: whether it was a live input, which nobody has stopped. */
    public boolean endedUnexpectedly() {
        return expectsNoEnd.getAsBoolean();
    }

    void finishAfterSignal(ReadAhead ahead) {
        expectsNoEnd = () -> false;
        ahead.close();
        try {
            if (!closed.await(SHUTDOWN_GRACE.toSeconds(), TimeUnit.SECONDS)) {
                notices.warn("Stopped with samples that had been read and not passed on; they are lost.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() throws IOException {
        closed.countDown();
        for (Feed feed : feeds) {
            feed.close();
        }
    }
}
