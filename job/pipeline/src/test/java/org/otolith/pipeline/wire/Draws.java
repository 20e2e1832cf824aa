package org.otolith.pipeline.wire;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Payload;

/** The seeded parts that {@link WireValues} is made of. Stored bytes rest on them, so none may draw differently. */
abstract class Draws {
    private final Random random = new Random(1);

    TimeRange timeRange() {
        SampleRange range = sampleRange();
        return new TimeRange(range.from(), range.to());
    }

    SampleRange sampleRange() {
        return new SampleRange(index(), index());
    }

    ComplexArray complex() {
        ComplexArray values = new ComplexArray(random.nextInt(4));
        for (int i = 0; i < values.length(); i++) {
            values.set(i, real(), real());
        }
        return values;
    }

    Payload payload() {
        return Payload.of(bytes().array());
    }

    ByteBuffer bytes() {
        byte[] bytes = new byte[random.nextInt(9)];
        random.nextBytes(bytes);
        return ByteBuffer.wrap(bytes);
    }

    Instant instant() {
        return Instant.ofEpochSecond(count(), random.nextInt(1_000_000_000));
    }

    /** The schemas count microseconds. */
    Instant time() {
        return instant().truncatedTo(ChronoUnit.MICROS);
    }

    String text() {
        return oneOf("", "bøje-", "水") + random.nextInt(1000);
    }

    <T> List<T> list(Supplier<T> values) {
        return Stream.generate(values).limit(random.nextInt(3)).toList();
    }

    <T> T maybe(Supplier<T> values) {
        return random.nextInt(3) == 0 ? null : values.get();
    }

    @SafeVarargs
    final <T> T oneOf(T... values) {
        return values[random.nextInt(values.length)];
    }

    long index() {
        return random.nextLong();
    }

    /** Only version 3 has a place for none. */
    OptionalLong optionalIndex(int version) {
        return version >= 3 && flag() ? OptionalLong.empty() : OptionalLong.of(index());
    }

    int count() {
        return random.nextInt();
    }

    double seconds() {
        return random.nextDouble() - 0.5;
    }

    float real() {
        return random.nextFloat() - 0.5f;
    }

    boolean flag() {
        return random.nextBoolean();
    }

    FirstPath firstPath(int version) {
        return version >= 3 ? new FirstPath(real(), real()) : FirstPath.UNKNOWN;
    }
}
