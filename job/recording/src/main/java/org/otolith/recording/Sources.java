package org.otolith.recording;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Asks each place where a recorder may speak of a file. Only the true rate is worked out before it is asked for. */
final class Sources {
    private final Input input;
    private final Metadata metadata;
    private final Subject quiet;
    private final AudioFormat format;

    Sources(Input input, Metadata metadata, AudioFormat stated, int frameBytes, OptionalLong frames) {
        this.input = input;
        this.metadata = metadata;
        quiet = new Subject(input.path(), stated, frameBytes, frames, warning -> {});
        int rateHz = Harp.read(metadata, quiet)
                .map(Harp::sampleRateHz)
                .or(() -> Guano.read(metadata, quiet).map(Guano::sampleRateHz))
                .orElse(stated.sampleRateHz());
        format = new AudioFormat(rateHz, stated.channels(), stated.encoding());
    }

    /** With the true rate, where that is not the header's. */
    AudioFormat format() {
        return format;
    }

    private Optional<Broadcast> broadcast() {
        return metadata.chunk("bext")
                .flatMap(body -> Broadcast.read(body.bytes(), quiet.format().sampleRateHz()));
    }

    List<Statement> statements(Consumer<String> warnings) throws IOException {
        Subject subject = new Subject(
                quiet.path(),
                quiet.format(),
                quiet.frameBytes(),
                quiet.frames(),
                problem -> warnings.accept(input + " " + problem));
        return Stream.of(
                        Harp.read(metadata, subject).map(Harp::statement),
                        SoundTrap.read(subject),
                        AudioMoth.read(metadata, subject, format.sampleRateHz()),
                        Guano.read(metadata, subject).flatMap(Guano::statement),
                        broadcast().map(Broadcast::statement))
                .flatMap(Optional::stream)
                .toList();
    }
}
