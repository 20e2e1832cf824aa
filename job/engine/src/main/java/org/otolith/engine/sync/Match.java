package org.otolith.engine.sync;

/** One transmission, as a placed recorder heard it and as the recorder that is to be placed heard it. */
record Match(Heard known, Heard own) {
    /** A sender and two hydrophones. If none of them moves, the difference of its travel times is constant. */
    record Route(int user, String knownHydrophone, String ownHydrophone) {}

    Route route() {
        return new Route(own.user(), known.hydrophone(), own.hydrophone());
    }

    /** What is added to the own time to get the placed recorder's time. */
    long offsetMicros() {
        return known.micros() - own.micros();
    }
}
