package org.otolith.recording.metadata;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;

/** Reads every kind of metadata that Otolith knows, from a file's chunks and from the files beside it. */
public final class MetadataReader {
    private final MetadataChunks chunks;
    private final AudioSource quiet;
    private final AudioFormat format;

    /** Opens a recording a second time, so that its samples can be searched. */
    public interface Opener {
        AudioReader open(Path file) throws IOException;
    }

    /** The parameters after the first are those of {@link AudioSource}. */
    public MetadataReader(
            MetadataChunks chunks, Optional<Path> path, AudioFormat stated, int frameBytes, OptionalLong frames) {
        this.chunks = chunks;
        quiet = new AudioSource(path, stated, frameBytes, frames, warning -> {});
        int rateHz = Harp.read(chunks, quiet)
                .map(Harp::sampleRateHz)
                .or(() -> Guano.read(chunks, quiet).map(Guano::sampleRateHz))
                .orElse(stated.sampleRateHz());
        format = new AudioFormat(rateHz, stated.channels(), stated.encoding());
    }

    /** The format with the true sample rate, which a HARP table or a GUANO chunk may give. */
    public AudioFormat format() {
        return format;
    }

    /** The most trusted metadata comes first. Each warning starts with {@code name}. */
    public List<FileMetadata> read(String name, Opener opener, Consumer<String> warnings) throws IOException {
        Consumer<String> named = problem -> warnings.accept(name + " " + problem);
        AudioSource source = new AudioSource(quiet.path(), quiet.format(), quiet.frameBytes(), quiet.frames(), named);
        return Stream.of(
                        Harp.read(chunks, source).map(Harp::metadata),
                        SoundTrap.read(source),
                        AudioMoth.read(chunks, source, format.sampleRateHz(), opener),
                        Guano.read(chunks, source).flatMap(Guano::metadata),
                        chunks.chunk("bext").flatMap(body -> BroadcastWav.read(body.bytes(), source)))
                .flatMap(Optional::stream)
                .toList();
    }
}
