package org.otolith.modem.setting;

/** How the paper's receiver undoes the channel. */
public enum EqualizerKind {
    /** Rake combining of what the last decision does not explain. */
    IC_RAKE,
    /** Maximal-ratio combining of the paths, blind to their interference. */
    RAKE,
    /** A regularised inverse filter. */
    LINEAR
}
