package org.otolith.engine.stage;

import org.otolith.modem.receive.Interval;

/**
 * Samples of a run that were given up and have not come since. If they come, they are received.
 *
 * @param run the run's name
 * @param samples their indices
 */
public record Gap(String run, Interval samples) {
    long length() {
        return samples.to() - samples.from();
    }
}
