package org.otolith.recording.metadata;

import static org.otolith.recording.metadata.DamagedMetadataException.require;

import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;

/** Takes from a SoundTrap's log the start time, to the microsecond, and the places where samples were dropped. */
final class SoundTrap {
    private static final Pattern GAP = Pattern.compile("(?i)Sampling Gap (\\d{1,15}) ?us at sample (\\d{1,15})\\b.*");
    private static final Pattern FILL = Pattern.compile("(?i)added (\\d{1,15}) zeros");
    private static final Pattern NUMBER = Pattern.compile("(?i)(\\d{1,15})( ?us)?");

    /** PAMGuard's converter writes the start in the computer's zone, with that zone's letters. */
    private static final Pattern WITH_LETTERS = Pattern.compile("(.+:\\d\\d) (\\p{L}{2,6})");

    /** It also leaves the numbers out of its notes on gaps. The sum of the gaps still shows them. */
    private static final Pattern NOTE_WITH_NO_NUMBERS =
            Pattern.compile("(?is)(Sampling Gap \\{0} us at sample \\{1}|added \\{0} zeros).*");

    /** Older software writes a date as the computer's locale has it, with the day or the month first. */
    private static final Pattern LOCAL_FORM = Pattern.compile(
            "(?i)(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4}) (\\d\\d?)(:\\d\\d:\\d\\d) ?(?:([ap])\\.? ?m\\.?)?");

    private static final Pattern NAME_TIME = Pattern.compile("\\.(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)");

    /** Zeros fill a gap to the nearest sample; what they leave under this is rounding. */
    private static final double FILLED_S = 1e-3;

    /** The sum of gaps also holds the drift between the two clocks, and steps too small to be listed. */
    private static final double UNLISTED_S = 0.1;

    private static final double UNLISTED_SHARE = 2e-4;

    /** Any two zones differ by a multiple of this. */
    private static final long ZONE_STEP_S = 900;

    private final AudioSource source;
    private final String name;
    private final SoundTrapLog.Handler handler;

    /** At which the log counts samples. The file may have been resampled since. */
    private final double logRateHz;

    private record Gap(double atS, double lengthS, double filledS) {}

    private SoundTrap(AudioSource source, String name, SoundTrapLog.Handler handler) {
        this.source = source;
        this.name = name;
        this.handler = handler;
        long statedHz = number(handler.fact("FS")).orElse(0);
        logRateHz = statedHz > 0 ? (double) statedHz : source.format().sampleRateHz();
    }

    static Optional<FileMetadata> read(AudioSource source) {
        Optional<Path> file = source.path().flatMap(path -> SoundTrapLogFinder.beside(path, source.stem()));
        if (file.isEmpty()) {
            return Optional.empty();
        }
        String name = "a log, " + file.get().getFileName() + ",";
        try {
            SoundTrapLog log = SoundTrapLog.read(file.get());
            SoundTrap trap = new SoundTrap(source, name, handler(log, source));
            FileMetadata.Moment start = trap.start();
            List<Gap> gaps = trap.gaps();
            trap.checkSums(gaps);
            return Optional.of(
                    new FileMetadata(TimeSource.SOUNDTRAP_LOG, Optional.of(start), trap.pieces(gaps), log.device()));
        } catch (DamagedMetadataException e) {
            source.ignore(name, e);
            return Optional.empty();
        }
    }

    private static SoundTrapLog.Handler handler(SoundTrapLog log, AudioSource source) throws DamagedMetadataException {
        List<SoundTrapLog.Handler> handlers = log.recordingHandlers();
        require(!handlers.isEmpty(), "does not describe the recording");
        return handlers.stream()
                .filter(handler -> handlers.size() == 1
                        || number(handler.fact("SampleCount")).equals(source.frames()))
                .findFirst()
                .orElseThrow(() -> new DamagedMetadataException("describes several recordings, none of this length"));
    }

    private FileMetadata.Moment start() throws DamagedMetadataException {
        String text = handler.fact("SamplingStartTimeUTC");
        FileMetadata.Moment second = IsoTimes.iso(text)
                .or(() -> inLocalForm(text))
                .map(read -> new FileMetadata.Moment(
                        read.local(), read.offset().or(() -> Optional.of(ZoneOffset.UTC)), read.exact()))
                .or(() -> withLetters(text))
                .orElseThrow(() -> new DamagedMetadataException("has a missing or ambiguous start time"));
        String fraction = handler.fact("SamplingStartTimeSubS");
        OptionalLong micros = fraction.isEmpty() ? OptionalLong.of(0) : number(fraction);
        require(
                micros.isPresent() && micros.getAsLong() <= 1_000_000,
                "has a start whose fraction of a second cannot be read");
        return new FileMetadata.Moment(
                fraction.isEmpty()
                        ? second.local()
                        : second.local().withNano(0).plus(micros.getAsLong(), ChronoUnit.MICROS),
                second.offset(),
                second.exact() || !fraction.isEmpty());
    }

    /** Letters such as BST or CST stand for several zones. Then the file's name gives the whole seconds. */
    private Optional<FileMetadata.Moment> withLetters(String text) {
        Matcher parts = WITH_LETTERS.matcher(text);
        Optional<FileMetadata.Moment> written = parts.matches() ? IsoTimes.iso(parts.group(1)) : Optional.empty();
        if (written.isEmpty()) {
            return Optional.empty();
        }
        LocalDateTime local = written.get().local();
        Optional<ZoneOffset> offset = NamedZone.offsetOf(parts.group(2));
        if (offset.isPresent()) {
            return Optional.of(new FileMetadata.Moment(local, offset, false));
        }
        Optional<LocalDateTime> named =
                nameTime().filter(time -> Duration.between(time, local).toSeconds() % ZONE_STEP_S == 0);
        named.ifPresent(time -> source.warn(
                "has %s whose zone %s is ambiguous. The name's time is used; if that is not UTC, give --time-zone."
                        .formatted(name, parts.group(2))));
        return named.map(time -> new FileMetadata.Moment(time, Optional.empty(), false));
    }

    private Optional<LocalDateTime> nameTime() {
        Matcher inName = NAME_TIME.matcher(source.stem());
        return inName.find() ? FileNameTime.dateTime(inName) : Optional.empty();
    }

    /** Where both orders give a date, the file's name decides. */
    private Optional<FileMetadata.Moment> inLocalForm(String text) {
        Matcher parts = LOCAL_FORM.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        int hour = Integer.parseInt(parts.group(4));
        int hourOfDay =
                parts.group(6) == null ? hour : hour % 12 + (parts.group(6).equalsIgnoreCase("p") ? 12 : 0);
        List<FileMetadata.Moment> readings = Stream.of(1, 2)
                .map(month -> String.format(
                        Locale.ROOT,
                        "%s-%02d-%02dT%02d%s",
                        parts.group(3),
                        Integer.parseInt(parts.group(month)),
                        Integer.parseInt(parts.group(3 - month)),
                        hourOfDay,
                        parts.group(5)))
                .flatMap(iso -> IsoTimes.iso(iso).stream())
                .distinct()
                .toList();
        Optional<LocalDateTime> named = nameTime();
        return readings.stream()
                .filter(reading -> readings.size() == 1
                        || named.filter(time -> Duration.between(time, reading.local())
                                                .abs()
                                                .toDays()
                                        == 0)
                                .isPresent())
                .findFirst();
    }

    /** A gap's place counts the zeros that were added before it. */
    private List<Gap> gaps() throws DamagedMetadataException {
        List<Gap> gaps = new ArrayList<>();
        for (String note : handler.notes) {
            Matcher gap = GAP.matcher(note);
            if (gap.matches()) {
                double atS = Long.parseLong(gap.group(2)) / logRateHz;
                require(gaps.isEmpty() || atS >= gaps.get(gaps.size() - 1).atS, "lists its gaps out of order");
                gaps.add(new Gap(atS, Long.parseLong(gap.group(1)) / 1e6, 0));
            }
            Matcher fill = FILL.matcher(note);
            boolean fills = fill.find();
            if (fills) {
                require(!gaps.isEmpty(), "fills a gap that it does not list");
                Gap last = gaps.remove(gaps.size() - 1);
                gaps.add(new Gap(last.atS, last.lengthS, last.filledS + Long.parseLong(fill.group(1)) / logRateHz));
            }
            require(
                    gap.matches()
                            || fills
                            || NOTE_WITH_NO_NUMBERS.matcher(note).matches()
                            || !note.matches("(?is)(Sampling Gap|added ).*"),
                    "has a gap that cannot be read");
        }
        return gaps;
    }

    private void checkSums(List<Gap> gaps) {
        double lengthS = (double) source.frames().orElse(0) / source.format().sampleRateHz();
        double filledS = gaps.stream().mapToDouble(Gap::filledS).sum();
        OptionalLong count = number(handler.fact("SampleCount"));
        // PAMGuard's converter gives 0, whatever the length.
        double beyondS = count.orElse(0) > 0 ? lengthS - count.getAsLong() / logRateHz : 0;
        if (beyondS < -UNLISTED_S
                || beyondS > filledS + UNLISTED_S
                || gaps.stream().anyMatch(gap -> gap.atS > lengthS)) {
            source.warn(
                    "has " + name + " that gives a length other than the file's; if it was edited, check its times.");
        }
        double unlistedS = number(handler.fact("CumulativeSamplingGap")).orElse(0) / 1e6
                - gaps.stream().mapToDouble(Gap::lengthS).sum();
        if (unlistedS > UNLISTED_S + UNLISTED_SHARE * lengthS) {
            source.warn(String.format(
                    Locale.ROOT,
                    "has %s that does not say where %.3f s were dropped; its times may be that much early.",
                    name,
                    unlistedS));
        }
    }

    private List<FileMetadata.Piece> pieces(List<Gap> gaps) {
        double rateHz = source.format().sampleRateHz();
        List<FileMetadata.Piece> pieces = new ArrayList<>();
        long from = 0;
        double droppedS = 0;
        for (Gap gap : gaps) {
            long at = Math.round((gap.atS + gap.filledS) * rateHz);
            double missingS = gap.lengthS - gap.filledS;
            if (missingS > (gap.filledS > 0 ? FILLED_S : 0) && source.hasFrame(at)) {
                if (at > from) {
                    pieces.add(new FileMetadata.Piece(from, at, from / rateHz + droppedS));
                    from = at;
                }
                droppedS += missingS;
            }
        }
        if (droppedS > 0) {
            pieces.add(FileMetadata.Piece.toEndOfFile(from, from / rateHz + droppedS));
        }
        return List.copyOf(pieces);
    }

    private static OptionalLong number(String text) {
        Matcher number = NUMBER.matcher(text);
        return number.matches() ? OptionalLong.of(Long.parseLong(number.group(1))) : OptionalLong.empty();
    }
}
