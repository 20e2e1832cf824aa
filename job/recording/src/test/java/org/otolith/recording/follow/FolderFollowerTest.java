package org.otolith.recording.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.Notices;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.format.WavWriter;

@Timeout(30)
class FolderFollowerTest implements FolderFollower.Destination, Notices {
    private static final InputHints NO_HINTS =
            new InputHints(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

    @TempDir
    private Path folder;

    private final List<String> sent = new ArrayList<>();

    private Path file(int minute) {
        return folder.resolve("pier_20260301_120%s00.wav".formatted(minute));
    }

    /** The second file goes while the first is sent, and the fourth just before its own turn. */
    @Override
    public List<Optional<FolderFollower.Sent>> send(List<FolderFollower.Due> files)
            throws IOException, InterruptedException {
        Path path = files.get(0).placed().file().path();
        Files.deleteIfExists(file(1));
        if (path.equals(file(3))) {
            Files.delete(path);
        }
        if (!Files.exists(path)) {
            return List.of(Optional.empty());
        }
        sent.add(files.get(0).placed().file().fileName());
        if (path.equals(file(4))) {
            throw new InterruptedException();
        }
        return List.of(Optional.of(new FolderFollower.Sent(1000, null)));
    }

    @Test
    void aQueuedFileThatIsDeletedHoldsUpNoOther(@TempDir Path data) throws IOException {
        for (int minute = 0; minute < 5; minute++) {
            try (WavWriter wav = new WavWriter(file(minute), 1000, 1)) {
                wav.write(List.of(new float[1000]));
            }
        }
        try (FolderFollower follower =
                new FolderFollower(List.of(folder), NO_HINTS, data.resolve("journal"), this, this)) {
            assertThatThrownBy(follower::follow).isInstanceOf(InterruptedException.class);
        }
        assertThat(sent)
                .containsExactly("pier_20260301_120000.wav", "pier_20260301_120200.wav", "pier_20260301_120400.wav");
    }

    @Override
    public void checkFormat(Path file, AudioFormat format) {}

    @Override
    public void checkName(String recorder) {}

    @Override
    public void say(String sentence) {}

    @Override
    public void warn(String sentence) {}

    @Override
    public void fail(IOException failure) {}

    @Override
    public void progress(double doneS, OptionalDouble totalS) {}
}
