package org.otolith.engine.frontend;

import org.otolith.modem.dsp.SampleRange;

/** A range of sample indices that is missing from the named run. If these samples come later, they are decoded. */
public record Gap(String run, SampleRange samples) {
    long length() {
        return samples.to() - samples.from();
    }
}
