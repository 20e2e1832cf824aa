package org.otolith.cli.feed;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Ids;
import org.otolith.engine.record.Origin;
import org.otolith.engine.time.Micros;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.AudioBlock;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.RecordingException;
import org.otolith.recording.Statement;

/** Makes one instrument's blocks. A run may go on from file to file, and each channel is a hydrophone. */
final class RunBlocks {
    private static final int ID_BYTES = 8;

    /** Keeps a record under Kafka's default limit of 1 MB. */
    private static final int MAX_CHANNEL_BYTES = 900_000;

    /** Keeps a block of many channels in modest memory. */
    private static final int MAX_BLOCK_BYTES = 8 << 20;

    /** The job takes a larger step of the clock for a new run. */
    private static final double MAX_SHIFT_S = 0.9;

    /** A smaller one is the rounding of a sum. */
    private static final double MIN_SHIFT_S = 1e-4;

    /** A piece's time may be rounded to the millisecond. */
    static final double MIN_BREAK_S = 0.002;

    private final String instrument;
    private final List<Block> ready = new ArrayList<>();
    private @Nullable RunEnd run;
    private @Nullable Reading reading;

    /**
     * What is known of a file as it is read.
     *
     * @param file its name
     * @param id from its start and its content
     * @param format its samples' shape
     * @param start the time of its frame 0, or null
     * @param pace how many seconds a second of its samples lasts
     */
    record File(
            String file,
            String id,
            AudioFormat format,
            @Nullable Instant start,
            double pace) {}

    /** A file that is being read, and where its present piece lies in the run. */
    private static final class Reading {
        final File file;
        final Deque<Statement.Piece> pieces;
        final long fromFrame;
        final boolean mayJoin;
        Statement.@Nullable Piece placed;
        long frames;

        /** The index in the run that its frame 0 would have. */
        long zeroSample;

        /** The run's start by the clock at the piece's first frame. */
        @Nullable
        Instant runStart;

        Reading(File file, List<Statement.Piece> pieces, long fromFrame, boolean mayJoin) {
            this.file = file;
            this.pieces =
                    new ArrayDeque<>(pieces.isEmpty() ? List.of(new Statement.Piece(0, Long.MAX_VALUE, 0)) : pieces);
            this.fromFrame = fromFrame;
            this.mayJoin = mayJoin;
        }
    }

    /** The run is one that has been left open, if any. */
    RunBlocks(String instrument, @Nullable RunEnd run) {
        this.instrument = instrument;
        this.run = run;
    }

    /** A digest that has taken a file's start, and is ready for its content. */
    static MessageDigest digest(Optional<Instant> start) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, start.map(Instant::toString).orElse(""));
        return digest;
    }

    static String id(MessageDigest digest) {
        return Ids.finish(digest, ID_BYTES);
    }

    /** Refuses a recording that the receiver could not use. */
    static void check(Object source, AudioFormat format, Profile profile) throws RecordingException {
        int rateHz = format.sampleRateHz();
        if (rateHz < profile.minSampleRateHz()) {
            throw new RecordingException(
                    source,
                    ("has a sample rate of %s Hz, which does not hold the band; record at %s Hz or more, or give the "
                                    + "sender's --profile if it uses a lower band.")
                            .formatted(rateHz, profile.minSampleRateHz()));
        }
        if (rateHz > Profile.MAX_SAMPLE_RATE_HZ) {
            throw new RecordingException(
                    source,
                    "has a sample rate of %s Hz; resample it to %s Hz or less."
                            .formatted(rateHz, Profile.MAX_SAMPLE_RATE_HZ));
        }
    }

    static List<String> hydrophones(String instrument, AudioFormat format) {
        return format.channels() == 1
                ? List.of(instrument)
                : IntStream.range(0, format.channels())
                        .mapToObj(c -> instrument + "-ch" + c)
                        .toList();
    }

    static int framesIn(Duration length, AudioFormat format) {
        int maxBytes = Math.min(MAX_CHANNEL_BYTES, MAX_BLOCK_BYTES / format.channels());
        return (int) Math.max(
                1,
                Math.min(
                        length.toMillis() * format.sampleRateHz() / 1000,
                        maxBytes / format.encoding().bytes()));
    }

    @Nullable
    RunEnd end() {
        return run;
    }

    /** How far the latest file has been read. */
    long fileFrames() {
        return reading == null ? 0 : reading.frames;
    }

    /**
     * Begins a file.
     *
     * @param fromFrame those before it are left out
     * @param joins whether it goes on from the last, as far as their times allow
     */
    void begin(File file, List<Statement.Piece> pieces, long fromFrame, boolean joins) {
        reading = new Reading(file, pieces, fromFrame, joins);
    }

    /** The blocks of the file's next frames, which may be none. */
    List<Block> blocks(AudioBlock audio) {
        Reading file = Objects.requireNonNull(reading);
        int width = file.file.format().encoding().bytes();
        long end = audio.firstFrame() + audio.channels().get(0).remaining() / width;
        file.frames = end;
        for (Statement.Piece piece = file.pieces.peek();
                piece != null && piece.fromFrame() < end;
                piece = file.pieces.peek()) {
            long from = Math.max(Math.max(piece.fromFrame(), file.fromFrame), audio.firstFrame());
            long to = Math.min(piece.toFrame(), end);
            if (from < to) {
                if (!piece.equals(file.placed)) {
                    place(file, piece);
                }
                int at = width * (int) (from - audio.firstFrame());
                add(
                        file,
                        piece,
                        from,
                        audio.channels().stream()
                                .map(samples -> samples.slice(samples.position() + at, width * (int) (to - from)))
                                .toList());
            }
            if (piece.toFrame() > end) {
                break;
            }
            file.pieces.remove();
        }
        return take();
    }

    /** Ends the run. Its last blocks hold no samples, since only the next file shows whether it goes on. */
    List<Block> finish() {
        endRun();
        return take();
    }

    /** Decides whether a piece follows on, comes after a break, or needs a run of its own. */
    private void place(Reading reading, Statement.Piece piece) {
        File file = reading.file;
        double rateHz = file.format().sampleRateHz();
        long from = Math.max(piece.fromFrame(), reading.fromFrame);
        double sinceStartS = piece.offsetS() + (from - piece.fromFrame()) / rateHz;
        Instant time = file.start() == null ? null : plus(file.start(), sinceStartS * file.pace());
        RunEnd last = run;
        double lateS = Double.NaN;
        if (last != null && reading.placed != null) {
            lateS = piece.offsetS()
                    - reading.placed.offsetS()
                    - (last.sample() - reading.zeroSample - reading.placed.fromFrame()) / rateHz;
        } else if (last != null
                && reading.mayJoin
                && last.format().sampleRateHz() == file.format().sampleRateHz()
                && last.format().channels() == file.format().channels()
                && time != null
                && last.start() != null) {
            lateS = secondsBetween(plus(last.start(), last.seconds()), time);
        }
        // Within a file the recorder has said that samples are missing. Between files it is the clock that is off.
        boolean breaks = reading.placed != null && lateS > MIN_BREAK_S;
        // A file cannot begin before its run's sample 0.
        if (last != null
                && (breaks || Math.abs(lateS) < MAX_SHIFT_S)
                && last.sample() + (breaks ? Math.round(lateS * rateHz) : 0) >= from) {
            long sample = last.sample() + (breaks ? Math.round(lateS * rateHz) : 0);
            reading.zeroSample = sample - from;
            reading.runStart =
                    time == null || Math.abs(lateS) < MIN_SHIFT_S ? last.start() : plus(time, -sample / rateHz);
        } else {
            endRun();
            reading.zeroSample = 0;
            reading.runStart = time == null ? null : plus(time, -from / rateHz);
            run = new RunEnd(
                    reading.placed == null ? file.id() : file.id() + "+" + from, reading.runStart, from, file.format());
        }
        reading.placed = piece;
    }

    private void add(Reading reading, Statement.Piece piece, long frame, List<ByteBuffer> channels) {
        File file = reading.file;
        double rateHz = file.format().sampleRateHz();
        double driftS = (file.pace() - 1) * (frame - Math.max(piece.fromFrame(), reading.fromFrame)) / rateHz;
        Instant start = reading.runStart == null ? null : plus(reading.runStart, driftS);
        String name = Objects.requireNonNull(run).name();
        List<String> names = hydrophones(instrument, file.format());
        for (int c = 0; c < channels.size(); c++) {
            Origin.Source source = new Origin.Source(file.file(), c, file.id(), reading.zeroSample / rateHz);
            ready.add(new Block(
                    new Origin(names.get(c), name, start, source),
                    reading.zeroSample + frame,
                    (int) rateHz,
                    file.format().encoding(),
                    channels.get(c),
                    false));
        }
        run = new RunEnd(name, start, ready.get(ready.size() - 1).endSample(), file.format());
    }

    private void endRun() {
        RunEnd last = run;
        if (last != null) {
            for (String hydrophone : hydrophones(instrument, last.format())) {
                ready.add(new Block(
                        new Origin(hydrophone, last.name(), last.start(), null),
                        last.sample(),
                        last.format().sampleRateHz(),
                        last.format().encoding(),
                        ByteBuffer.allocate(0),
                        true));
            }
        }
        run = null;
    }

    private List<Block> take() {
        List<Block> blocks = List.copyOf(ready);
        ready.clear();
        return blocks;
    }

    private static Instant plus(Instant time, double seconds) {
        return time.plus(Math.round(1e6 * seconds), ChronoUnit.MICROS);
    }

    static double secondsBetween(Instant from, Instant to) {
        return (Micros.of(to) - Micros.of(from)) / 1e6;
    }
}
