package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** One sending of a payload, as far as it has been heard. The fields are open so that they can be stored. */
public final class Message {
    /** More hydrophones than this are not listed. */
    private static final int MAX_HEARINGS = 64;

    /** Two decodings of one arrival differ by less; two packets of a user by more. */
    private static final long SAME_ARRIVAL_MICROS = 20_000;

    private static final Comparator<Hearing> EARLIEST =
            Comparator.comparingLong(Hearing::micros).thenComparing(Hearing::hydrophone);

    /** One for each hydrophone, earliest first. It is never empty. */
    public final List<Hearing> hearings = new ArrayList<>();

    /** When the first of them came, by the driver's clock. */
    public final long cameMillis;

    /** Whether it has been judged, and its reading has gone out. */
    public boolean released;

    public Message(long cameMillis) {
        this.cameMillis = cameMillis;
    }

    /** It gives the reading its time. An array's hearings may come too late, so a packet's counts before them. */
    Hearing first() {
        return hearings.stream().filter(Hearing::alone).findFirst().orElse(hearings.get(0));
    }

    Hearing best() {
        return Collections.max(hearings, Comparator.comparingDouble(Hearing::snrDb));
    }

    long distanceMicros(Hearing other) {
        return hearings.stream()
                .mapToLong(own -> Math.abs(own.micros() - other.micros()))
                .min()
                .orElseThrow();
    }

    /** Whether this very arrival is in it, as when samples are sent again. */
    boolean has(Hearing other) {
        return at(other.hydrophone())
                .filter(own -> Math.abs(own.micros() - other.micros()) < SAME_ARRIVAL_MICROS)
                .isPresent();
    }

    Optional<Hearing> at(String hydrophone) {
        return hearings.stream()
                .filter(own -> own.hydrophone().equals(hydrophone))
                .findAny();
    }

    void add(Hearing hearing) {
        if (hearings.size() < MAX_HEARINGS) {
            hearings.add(hearing);
            hearings.sort(EARLIEST);
        }
    }
}
