package org.otolith.engine.record;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.BasebandInfo;
import org.otolith.schemas.Encoding;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.SampleBlock;
import org.otolith.schemas.SourceInfo;

/**
 * A block of one hydrophone's samples, in the form that the stages use. {@link #of} checks a record and makes one.
 *
 * @param firstSample the index of the first sample in the run
 * @param last whether the run ends here
 * @param baseband null for passband samples; otherwise the samples are pairs of real and imaginary parts
 */
public record Block(
        Origin origin,
        long firstSample,
        int sampleRateHz,
        SampleEncoding encoding,
        ByteBuffer samples,
        boolean last,
        @Nullable Scaling baseband) {
    /** Kafka's own default limit is 1 MB; this one lets a broker be set higher. */
    public static final int MAX_SAMPLE_BYTES = 16 << 20;

    /** A run may last this long, which keeps microseconds exact in a double. */
    static final int MAX_RUN_YEARS = 100;

    /** Above the baseband of the largest passband samples. */
    private static final double MAX_SCALE = 1e11;

    public static final Instant LATEST = Instant.parse("9000-01-01T00:00:00Z");

    /**
     * Describes a baseband block. {@code carrierHz} was shifted to 0 Hz, and a stored sample times {@code scale} is its
     * true value. {@code clippedShare} is the share of the original passband samples that were clipped.
     */
    public record Scaling(int carrierHz, float scale, float clippedShare) {}

    /** A block of passband samples. */
    public Block(
            Origin origin,
            long firstSample,
            int sampleRateHz,
            SampleEncoding encoding,
            ByteBuffer samples,
            boolean last) {
        this(origin, firstSample, sampleRateHz, encoding, samples, last, null);
    }

    /** Checks a record against the limits and the waveform. */
    public static Block of(SampleBlock record, Profile profile) throws MalformedRecordException {
        checkName("hydrophone", record.getHydrophone());
        checkName("run", record.getRun());
        Origin.Source source = checkSource(record.getSource());
        int rateHz = record.getSampleRateHz();
        Scaling scaling = checkBand(record, profile);
        double offsetS = (double) record.getFirstSample() / rateHz;
        check(
                isInRun(offsetS),
                "The first sample's index is negative, or more than " + MAX_RUN_YEARS + " years into its run.");
        Instant time = record.getTime();
        check(
                time == null || (!time.isBefore(Instant.EPOCH) && time.isBefore(LATEST)),
                "The time is not between 1970 and 9000.");
        SampleEncoding encoding = SampleEncoding.valueOf(record.getEncoding().name());
        ByteBuffer samples = record.getSamples();
        check(samples.remaining() <= MAX_SAMPLE_BYTES, "The block holds more than 16 MiB of samples.");
        check(
                samples.remaining() % ((scaling == null ? 1 : 2) * encoding.bytes()) == 0,
                "The samples' length is no whole number of samples.");
        check(
                encoding.firstUnusable(samples, scaling == null ? 1 : scaling.scale())
                        .isEmpty(),
                "A sample is NaN, infinite or more than 1e10 times full scale.");
        Instant start = time == null ? null : time.minus(Math.round(offsetS * 1e6), ChronoUnit.MICROS);
        Origin origin = new Origin(record.getHydrophone(), record.getRun(), start, source);
        return new Block(origin, record.getFirstSample(), rateHz, encoding, samples, record.getLast(), scaling);
    }

    public SampleBlock toRecord() {
        Origin.Source source = origin.source();
        return new SampleBlock(
                origin.hydrophone(),
                origin.run(),
                firstSample,
                origin.timeAt((double) firstSample / sampleRateHz),
                sampleRateHz,
                Encoding.valueOf(encoding.name()),
                samples.duplicate(),
                source == null ? null : new SourceInfo(source.file(), source.channel(), source.id(), source.startS()),
                last,
                baseband == null
                        ? null
                        : new BasebandInfo(baseband.carrierHz(), baseband.scale(), baseband.clippedShare()));
    }

    public int count() {
        return samples.remaining() / encoding.bytes() / (baseband == null ? 1 : 2);
    }

    /** The index after the last sample. */
    public long endSample() {
        return firstSample + count();
    }

    /** This block without its samples from an index on, which must lie after its first. */
    public Block before(long sample) {
        if (sample >= endSample()) {
            return this;
        }
        int bytes = (int) (sample - firstSample) * (samples.remaining() / count());
        return new Block(
                origin, firstSample, sampleRateHz, encoding, samples.slice(samples.position(), bytes), false, baseband);
    }

    public double seconds() {
        return (double) count() / sampleRateHz;
    }

    private static @Nullable Scaling checkBand(SampleBlock record, Profile profile) throws MalformedRecordException {
        BasebandInfo info = record.getBaseband();
        if (info == null) {
            try {
                profile.checkSampleRate(record.getSampleRateHz());
                return null;
            } catch (SettingException e) {
                throw new MalformedRecordException(String.valueOf(e.getMessage()), e);
            }
        }
        if (info.getCarrierHz() != profile.carrierHz() || record.getSampleRateHz() != profile.basebandRateHz()) {
            throw new MalformedRecordException("The baseband is from %s Hz at %s a second; the job needs %s Hz at %s."
                    .formatted(
                            info.getCarrierHz(),
                            record.getSampleRateHz(),
                            profile.carrierHz(),
                            profile.basebandRateHz()));
        }
        check(info.getScale() > 0 && info.getScale() <= MAX_SCALE, "The baseband's scale is not between 0 and 1e11.");
        check(info.getClippedShare() >= 0 && info.getClippedShare() <= 1, "The clipped share is not between 0 and 1.");
        return new Scaling(info.getCarrierHz(), info.getScale(), info.getClippedShare());
    }

    private static Origin.@Nullable Source checkSource(@Nullable SourceInfo info) throws MalformedRecordException {
        if (info == null) {
            return null;
        }
        check(info.getFile().length() <= 4096, "The source file's name is longer than 4096 characters.");
        checkName("source id", info.getId());
        check(info.getChannel() >= 0 && isInRun(info.getStartS()), "The source's channel or start is out of range.");
        return new Origin.Source(info.getFile(), info.getChannel(), info.getId(), info.getStartS());
    }

    private static boolean isInRun(double offsetS) {
        return offsetS >= 0 && offsetS < MAX_RUN_YEARS * 365.25 * 86_400;
    }

    private static void checkName(String field, String name) throws MalformedRecordException {
        check(
                !name.isEmpty() && name.length() <= Origin.MAX_NAME_LENGTH,
                "The " + field + "'s name must have 1 to " + Origin.MAX_NAME_LENGTH + " characters.");
    }

    private static void check(boolean holds, String reason) throws MalformedRecordException {
        if (!holds) {
            throw new MalformedRecordException(reason);
        }
    }
}
