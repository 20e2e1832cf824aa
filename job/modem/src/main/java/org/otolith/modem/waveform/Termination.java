package org.otolith.modem.waveform;

/** How the convolutional encoder starts and ends a frame. */
public enum Termination {
    /** The register starts on the frame's last bits, so no bits are spent. */
    TAIL_BITING,
    /** The register starts at zero, and zeros at the frame's end bring it back. */
    ZERO_TAIL,
    /** The register starts at zero and ends anywhere, which leaves the last bits weak. */
    TRUNCATED
}
