package org.otolith.recording;

import java.io.IOException;
import java.util.OptionalDouble;

/** Takes what the user should be told while recordings are read. */
public interface Notices {
    void say(String sentence);

    void warn(String sentence);

    /** A file could not be read. Reading goes on with the next file. */
    void fail(IOException failure);

    /** How many seconds of signal have been read, and of how many, if that is known. */
    void progress(double doneS, OptionalDouble totalS);
}
