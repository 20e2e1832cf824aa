package org.otolith.cli.text;

import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.OutputStream;

/** Whether standard error is a terminal. Java cannot tell, so the launcher sets a property. */
public final class Terminal {
    static final boolean PRESENT = Boolean.getBoolean("otolith.terminal");

    private Terminal() {}

    /** The launcher filters a terminal's standard error, which would let results overtake messages. This goes round. */
    public static OutputStream standardError() {
        try {
            return PRESENT ? new FileOutputStream("/dev/fd/3", true) : System.err;
        } catch (FileNotFoundException e) {
            return System.err;
        }
    }
}
