package org.otolith.recording.folder;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.Broadcast;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.Stamp;

class RecorderTest {
    private static final ZoneId OSLO = ZoneId.of("Europe/Oslo");

    private static Take take(String path, Optional<Broadcast> broadcast) {
        return new Take(
                Path.of("/data", path),
                new AudioFormat(96_000, 1, SampleEncoding.INT16),
                60,
                StartTime.of(broadcast, Stamp.in(Take.stem(Path.of(path))), OSLO),
                "");
    }

    private static Take take(String path) {
        return take(path, Optional.empty());
    }

    private static Optional<Broadcast> at(int minute) {
        return Optional.of(new Broadcast("", LocalDateTime.of(2026, 3, 1, 12, minute), false));
    }

    private static List<String> names(Take... takes) {
        return Recorder.group(List.of(takes)).stream()
                .map(recorder -> recorder.name() + " " + recorder.takes().size())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "67416073.260301120000.wav, 67416073, 2026-03-01T11:00:00Z",
        "201012345.200101120000.wav, 201012345, 2020-01-01T11:00:00Z",
        "20120101.260301120000.wav, 20120101, 2026-03-01T11:00:00Z",
        "pier/20260301/20260301_120000.WAV, pier, 2026-03-01T11:00:00Z",
        "PAM_20260701_120000_250.wav, PAM, 2026-07-01T10:00:00.250Z",
        "SBW1234_20260301_120001.flac, SBW1234, 2026-03-01T11:00:01Z",
        "AMAR613.1.20260301T120000Z.wav, AMAR613.1, 2026-03-01T12:00:00Z",
        "channelA_2026-03-01_12-00-00.wav, channelA, 2026-03-01T11:00:00Z",
        "buoy_20260301T120000-0500_left.wav, buoy_left, 2026-03-01T17:00:00Z",
        "site_260301_120000.wav, site, 2026-03-01T11:00:00Z",
        "take_20261301_120000.wav, take_20261301_120000,",
        "123456789012.wav, 123456789012,",
        "lake.1.wav, lake.1,"
    })
    void aNameGivesTheRecorderAndTheTime(String path, String recorder, @Nullable Instant time) {
        assertThat(names(take(path))).containsExactly(recorder + " 1");
        assertThat(take(path).start().map(StartTime::time)).isEqualTo(Optional.ofNullable(time));
    }

    @Test
    void metadataWinsOverTheNameAndAGivenStartOverBoth() {
        Take first = take("a_20200101_000000.wav", at(0));
        assertThat(first.start().orElseThrow().time()).isEqualTo("2026-03-01T11:00:00Z");
        Recorder recorder = new Recorder("a", List.of(take("a_20260301_120500.wav"), first));
        assertThat(recorder.startingAt(Instant.EPOCH).orElseThrow().takes())
                .map(take -> take.start().orElseThrow().time().getEpochSecond())
                .containsExactly(0L, 300L);
        assertThat(new Recorder("a", List.of(first, take("b.wav"))).startingAt(Instant.EPOCH))
                .isEmpty();
    }

    @Test
    void filesThatCannotBeOneInstrumentsAreToldApart() {
        assertThat(names(take("1/PAM_20260301_120000.wav"), take("2/PAM_20260301_120100.wav")))
                .containsExactly("PAM 2");
        assertThat(names(take("north/PAM_20260301_120000.wav"), take("south/PAM_20260301_120010.wav")))
                .containsExactly("north/PAM 1", "south/PAM 1");
        assertThat(names(take("north/take.wav"), take("south/take.wav")))
                .containsExactly("north/take 1", "south/take 1");
        assertThat(names(take("ZOOM0001.WAV", at(0)), take("ZOOM0002.WAV", at(1))))
                .containsExactly("ZOOM 2");
        assertThat(names(take("buoy1.wav", at(0)), take("buoy2.wav", at(0)))).containsExactly("buoy1 1", "buoy2 1");
    }

    @Test
    void overlapsAndTimesThatCameTwiceAreToldOf() {
        assertThat(new Recorder("a", List.of(take("a_20260301_120000.wav"), take("a_20260301_120059.wav"))).doubts())
                .isEmpty();
        assertThat(new Recorder("a", List.of(take("a_20260301_120000.wav"), take("a_20260301_120000.flac"))).doubts())
                .singleElement()
                .asString()
                .contains("starts before");
        assertThat(new Recorder("a", List.of(take("a_20261025_023000.wav"))).doubts())
                .singleElement()
                .asString()
                .contains("came twice");
    }
}
