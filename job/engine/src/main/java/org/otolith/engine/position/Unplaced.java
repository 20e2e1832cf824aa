package org.otolith.engine.position;

/** Why a message has no position. */
public enum Unplaced {
    TOO_FEW_HYDROPHONES(
            "reached fewer than three of the site's hydrophones",
            "Add hydrophones, or check the links with --links. Clocks that are over max-delay apart look the same."),
    NO_CLOCKS(
            "reached hydrophones whose clocks no beacon had set",
            "Each hydrophone must hear a beacon at least every half hour. Check the beacons, and that the clocks are "
                    + "within max-delay of each other; 'otolith sync' mends those that are not."),
    DISAGREEING_ARRIVALS(
            "had arrivals that fitted no one place",
            "Check the survey. A site with no beacons needs all its hydrophones on one clock."),
    TWO_ANSWERS(
            "fitted two places that are far apart", "One more hydrophone, out of line with the others, would decide."),
    POOR_GEOMETRY(
            "had a poor geometry, which left too large an error",
            "Positions are best among the hydrophones; add one on the side where the nodes are.");

    private final String cause;
    private final String advice;

    Unplaced(String cause, String advice) {
        this.cause = cause;
        this.advice = advice;
    }

    /** What follows the word "messages". */
    public String cause() {
        return cause;
    }

    public String advice() {
        return advice;
    }
}
