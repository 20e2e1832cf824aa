package org.otolith.engine.feed;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.feed.LiveClock.Mark;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.recording.AudioReader.Packing;

/** Gives a live input's blocks the times and gaps that its {@link LiveClock} finds. */
final class LiveBlocks implements Feed.Dating {
    private final PipeLog log;
    private final Packing packing;
    private final LiveClock clock;
    private final Deque<Mark> marks = new ArrayDeque<>();
    private @Nullable Mark mark;

    /** Tells the input's later runs from its first. */
    private String runSuffix = "";

    LiveBlocks(PipeLog log, Packing packing, int rateHz, Consumer<String> warnings) {
        this.log = log;
        this.packing = packing;
        clock = new LiveClock(rateHz, marks::add, warnings);
    }

    /** Waits until the frames are dated. The blocks, one for each channel, hold the same frames. */
    @Override
    public List<Block> date(List<Block> channels) throws IOException {
        if (channels.isEmpty()) {
            return channels;
        }
        long end = channels.get(0).endSample();
        while (clock.datedFrames() < end) {
            PipeLog.Entry entry = log.take();
            if (entry instanceof PipeLog.Bytes bytes) {
                clock.came((bytes.total() - packing.firstByte()) / packing.frameBytes(), bytes.moment());
            } else {
                clock.pause(entry == PipeLog.Pause.BUFFER_FULL);
            }
        }
        List<Block> dated = new ArrayList<>();
        long from = channels.get(0).firstSample();
        while (!marks.isEmpty() && marks.element().fromFrame() < end) {
            Mark next = marks.remove();
            if (next.breaks()) {
                if (next.fromFrame() > from) {
                    add(channels, from, next.fromFrame(), false, dated);
                    from = next.fromFrame();
                }
                if (needsNewRun(next)) {
                    add(channels, from, from, true, dated);
                    runSuffix = "+" + from;
                }
            }
            mark = next;
        }
        add(channels, from, end, channels.get(0).last(), dated);
        return dated;
    }

    boolean isLive() {
        return clock.isLive();
    }

    private boolean needsNewRun(Mark next) {
        return mark != null
                && Duration.between(mark.start(), next.start()).abs().toMillis() >= 1000 * BlockBuilder.MAX_SHIFT_S;
    }

    private void add(List<Block> channels, long from, long to, boolean last, List<Block> dated) {
        for (Block block : channels) {
            Origin origin = block.origin();
            int width = block.encoding().bytes();
            ByteBuffer all = block.samples();
            dated.add(new Block(
                    new Origin(
                            origin.hydrophone(),
                            origin.run() + runSuffix,
                            mark == null ? origin.start() : mark.start(),
                            origin.source()),
                    from + (mark == null ? 0 : mark.lostFrames()),
                    block.sampleRateHz(),
                    block.encoding(),
                    all.slice(all.position() + width * (int) (from - block.firstSample()), width * (int) (to - from)),
                    last));
        }
    }
}
