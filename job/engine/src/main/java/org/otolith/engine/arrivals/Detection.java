package org.otolith.engine.arrivals;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * One row of a table of arrivals. A text that the row lacks is empty, and a real number is NaN.
 *
 * @param hydrophone its index in the site
 * @param micros by the hydrophone's own clock
 * @param sharedMicros on the clock that all rows share; {@link #UNKNOWN} until the clocks are lined up
 */
record Detection(
        int hydrophone, String node, long micros, long sharedMicros, String run, double offsetS, Extras extras) {
    static final long UNKNOWN = Long.MIN_VALUE;

    /**
     * The cells that lining up leaves as they are.
     *
     * @param user 0 if the row has none
     */
    record Extras(String message, int user, double depthM, float uncertaintyS) {}

    double timeS() {
        return micros / 1e6;
    }

    String message() {
        return extras.message;
    }

    void write(DataOutput out) throws IOException {
        out.writeUTF(node);
        out.writeLong(micros);
        out.writeLong(sharedMicros);
        out.writeUTF(run);
        out.writeDouble(offsetS);
        out.writeUTF(extras.message);
        out.writeInt(extras.user);
        out.writeDouble(extras.depthM);
        out.writeFloat(extras.uncertaintyS);
    }

    static Detection read(int hydrophone, DataInput in) throws IOException {
        return new Detection(
                hydrophone,
                in.readUTF(),
                in.readLong(),
                in.readLong(),
                in.readUTF(),
                in.readDouble(),
                new Extras(in.readUTF(), in.readInt(), in.readDouble(), in.readFloat()));
    }
}
