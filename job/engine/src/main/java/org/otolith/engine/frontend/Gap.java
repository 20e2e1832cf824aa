package org.otolith.engine.frontend;

import org.otolith.modem.dsp.SampleRange;

/**
 * Samples of a run that were given up and have not come since. If they come, they are received.
 *
 * @param run the run's name
 * @param samples their indices
 */
public record Gap(String run, SampleRange samples) {
    long length() {
        return samples.to() - samples.from();
    }
}
