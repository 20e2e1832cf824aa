package org.otolith.pipeline.wire;

import java.io.IOException;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Timeline;

/**
 * Writes and reads the bytes of a {@link Tagged} message.
 *
 * <p>An unaligned checkpoint stores the messages that are between two operators, but no {@link WireSnapshot} that gives
 * their format version. So each message starts with its own version, as a negative number. A message of version 1
 * starts with a positive number instead: the count of its timeline's marks.
 */
final class TaggedFormats {
    private TaggedFormats() {}

    static <T> WireOut.Writer<Tagged<T>> write(WireOut.Writer<T> writer) {
        return (out, tagged) -> {
            Tag tag = tagged.tag();
            out.data.writeInt(-WireSnapshot.VERSION);
            StreamFormats.writeTimeline(out, tag.timeline());
            out.data.writeLong(tag.section());
            out.data.writeLong(tag.stretch());
            out.nullable(tag.flush(), (o, flush) -> {
                o.data.writeLong(flush.number());
                o.optionalDouble(flush.endS());
            });
            out.data.writeBoolean(tag.keepsLinks());
            writer.write(out, tagged.value());
        };
    }

    /** Between operators, only the message itself knows its version. */
    static <T> WireIn.Reader<Tagged<T>> readInFlight(WireIn.Reader<T> reader) {
        return in -> {
            int first = in.data.readInt();
            return first < 0
                    ? read(new WireIn(in.data, WireSnapshot.readable(-first)), in.data.readInt(), reader)
                    : read(new WireIn(in.data, 1), first, reader);
        };
    }

    /** A message in state has the version of that state. A marker that disagrees shows that all is being misread. */
    static <T> WireIn.Reader<Tagged<T>> readInState(WireIn.Reader<T> reader) {
        return in -> {
            if (in.version >= 2 && in.data.readInt() != -in.version) {
                throw new IOException("State of format " + in.version + " holds a message of another format.");
            }
            return read(in, in.data.readInt(), reader);
        };
    }

    private static <T> Tagged<T> read(WireIn in, int marks, WireIn.Reader<T> reader) throws IOException {
        Timeline timeline = StreamFormats.readTimeline(in, marks);
        long section = in.data.readLong();
        long stretch = in.data.readLong();
        Tag.Flush flush = in.nullable(i -> new Tag.Flush(i.data.readLong(), i.optionalDouble()));
        boolean keepsLinks = in.version >= 3 ? in.data.readBoolean() : flush == null;
        return new Tagged<>(new Tag(timeline, section, stretch, flush, keepsLinks), reader.read(in));
    }
}
