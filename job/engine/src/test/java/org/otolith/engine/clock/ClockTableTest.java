package org.otolith.engine.clock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.option.ClockFile;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.time.Micros;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;

/** A table's correction, on its way through the samples topic's record and the {@link Timeline}. */
class ClockTableTest {
    private static final int RATE_HZ = 192_000;
    private static final Instant RESET = Instant.parse("2000-01-01T00:00:00Z");

    @TempDir
    private Path folder;

    private ClockTable table(String rows) throws IOException {
        return ClockFile.read(
                Files.writeString(folder.resolve("c.csv"), "hydrophone,own_time,true_time\n" + rows), name -> {});
    }

    @ParameterizedTest
    @CsvSource({"100, 00.06", "100, 00.0007", "37, 00.0123", "10, 00.06"})
    void correctedTimesFollowTheLineToTwoMicroseconds(int blockMillis, String endS) throws Exception {
        ClockTable table = table("buoy,2000-01-01 00:20:00,2026-03-01 12:20:00.03\n"
                + "buoy,2000-01-01 00:00:00,2026-03-01 12:00:00\n"
                + "buoy,2000-01-01 00:10:00,2026-03-01 12:10:" + endS);
        ClockLine line = table.lineOf("buoy").orElseThrow();
        Origin origin = new Origin("buoy-ch1", "run", RESET, null);
        Timeline timeline = null;
        for (long millis = 0; millis < 700_000; millis += blockMillis) {
            Block own = new Block(
                    origin, millis * RATE_HZ / 1000, RATE_HZ, SampleEncoding.INT16, ByteBuffer.allocate(0), false);
            Origin sent =
                    Block.of(table.correct(own).toRecord(), Profile.DEFAULT).origin();
            timeline = (timeline == null ? Timeline.of(sent) : timeline).then(millis / 1e3, sent, 30);
            double packetS = millis / 1e3 - 0.123_456;
            // A block has one time, so a bend in the line shows only in the next.
            if (packetS >= 0 && Math.abs(packetS - 600.05) > 0.06) {
                assertThat(Micros.of(timeline.at(packetS).timeAt(packetS)))
                        .isCloseTo(line.trueMicros(Micros.of(origin.timeAt(packetS))), within(2L));
                assertThat(timeline.marks()).hasSizeLessThan(16);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"13.7, 71.3", "0.9, -2.3", "-48.2, 48.9", "333.3, 7.7"})
    void aFilesOwnDriftAndATablesAreFollowedTogether(double filePpm, double tablePpm) {
        Origin origin = new Origin("pier", "run", Fixtures.START, null);
        Timeline timeline = Timeline.of(origin);
        for (int block = 1; block < 6000; block++) {
            double atS = block / 10.0;
            long micros = Math.round(filePpm * atS) + Math.round(tablePpm * atS);
            timeline = timeline.then(atS, origin.startingAt(Fixtures.START.plus(micros, ChronoUnit.MICROS)), 30);
            double packetS = Math.max(0, atS - 0.15);
            assertThat(Micros.of(timeline.at(packetS).start()) - Micros.of(Fixtures.START))
                    .isCloseTo(Math.round((filePpm + tablePpm) * packetS), within(3L));
        }
    }

    @Test
    void timesThatJitterGiveWayToTheCountOfSamples() {
        Random random = new Random(1);
        Origin origin = new Origin("pier", "run", Fixtures.START, null);
        Timeline timeline = Timeline.of(origin);
        for (int block = 1; block < 600; block++) {
            Instant start = Fixtures.START.plus(random.nextInt(-300, 300), ChronoUnit.MICROS);
            timeline = timeline.then(block / 10.0, origin.startingAt(start), 30);
        }
        assertThat(timeline.marks()).hasSize(1);
        assertThat(timeline.at(59).start())
                .isEqualTo(timeline.at(40).start())
                .isCloseTo(Fixtures.START, within(1, ChronoUnit.MILLIS));
    }

    @Test
    void oneRowIsAnOffsetAndTwoGoOnBeyondTheirEnds() throws IOException {
        ClockTable table = table("""
                a,2026-03-01 12:02:00,2026-03-01 12:00:00
                b,2026-03-02 12:00:00,2026-03-02 12:00:01
                b,2026-03-03 12:00:00,2026-03-03 12:00:03
                """);
        long micros = Micros.of(Fixtures.START);
        assertThat(table.lineOf("a").orElseThrow().trueMicros(micros)).isEqualTo(micros - 120_000_000);
        assertThat(table.lineOf("b").orElseThrow().trueMicros(micros)).isEqualTo(micros - 1_000_000);
        assertThat(table.lineOf("c")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"2026-03-01 12:00:00, line 2 gives another true time", "2026-04-02 12:00:00, ppm from line 2"})
    void rowsThatNoClockCanHaveAreRefused(String ownTime, String cause) {
        assertThatThrownBy(
                        () -> table("a,2026-03-01 12:00:00,2026-03-01 12:00:00\na," + ownTime + ",2026-03-02 12:00:00"))
                .hasMessageContainingAll("line 3", cause);
    }
}
