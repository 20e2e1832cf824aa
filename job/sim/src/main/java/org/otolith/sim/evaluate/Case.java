package org.otolith.sim.evaluate;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.sim.Experiment;

/**
 * One error rate to measure, and its place in a table and a plot.
 *
 * @param column the table's column, which is the plot's series
 * @param x the row as a number, where it is one
 * @param hydrophone the only one that counts, or empty for all
 */
public record Case(
        String row,
        String column,
        OptionalDouble x,
        Experiment experiment,
        ReceiverSettings receiver,
        OptionalInt hydrophone,
        Combining combining) {

    /** See {@link org.otolith.sim.Scenario#typicalSnrDb}. */
    public double typicalSnrDb() {
        return experiment.scenario().typicalSnrDb(receiver.profile());
    }

    boolean counts(int index) {
        return hydrophone.orElse(index) == index;
    }
}
