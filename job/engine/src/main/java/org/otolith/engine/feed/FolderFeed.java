package org.otolith.engine.feed;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.Notices;
import org.otolith.recording.RecordingException;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.follow.FolderFollower;

/** Turns the files that a {@link FolderFollower} hands out into blocks. */
public record FolderFeed(InputHints hints, Profile profile, Notices notices, Sender sender)
        implements FolderFollower.Destination {
    /** Reads the inputs, and returns once the broker has all their samples. */
    public interface Sender {
        void send(Inputs inputs) throws IOException, InterruptedException;
    }

    @Override
    public void checkFormat(Path file, AudioFormat format) throws RecordingException {
        InputPlanner.checkFormat(file, format, profile);
    }

    @Override
    public void checkName(String recorder) {
        InputPlanner.checkName(recorder);
    }

    @Override
    public List<Optional<FolderFollower.Sent>> send(List<FolderFollower.Due> files)
            throws IOException, InterruptedException {
        List<Feed> feeds = files.stream().map(this::feedOf).toList();
        try (Inputs inputs = new Inputs(feeds, feeds.size(), OptionalDouble.empty(), notices)) {
            sender.send(inputs);
        }
        return feeds.stream().map(Feed::sent).toList();
    }

    /** The next file can continue the run only if this one has a time. */
    private Feed feedOf(FolderFollower.Due due) {
        boolean endsRun = due.placed().file().start().isEmpty();
        return new Feed(
                new Recorder(due.recorder(), List.of(due.placed())),
                due.run(),
                endsRun,
                Feed.fromDisk(hints, notices),
                notices);
    }
}
