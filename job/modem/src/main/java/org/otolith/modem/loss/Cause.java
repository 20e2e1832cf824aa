package org.otolith.modem.loss;

/** Why a packet did not decode. */
public enum Cause {
    /** Another packet overlaps it. */
    COLLISION,
    /** It is alone, and too near the noise. */
    FAINT,
    /** Its Doppler shift is beyond {@code max-speed}: the sender moves too fast, or its clock is wrong. */
    TOO_FAST,
    /** It decodes with its spectrum mirrored, as when a transmitter has the wrong sign before the sine. */
    MIRRORED,
    /** It is alone and strong, but much of its power comes too late, from a wall or as reverberation. */
    ECHO,
    /** The hydrophone's samples are clipped during it. */
    CLIPPING,
    /** Its user is not among those that are listened for. */
    UNLISTED,
    UNKNOWN
}
