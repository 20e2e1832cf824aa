package org.otolith.recording;

/** A chunk or a side file that cannot be believed. The message says what it does, as in "is cut short". */
final class Damaged extends Exception {
    private static final long serialVersionUID = 1L;

    Damaged(String fault) {
        super(fault, null, false, false);
    }

    static void unless(boolean holds, String fault) throws Damaged {
        if (!holds) {
            throw new Damaged(fault);
        }
    }
}
