package org.otolith.modem.setting;

/** Which algorithm detects and decodes. */
public enum ReceiverKind {
    /** Soft decisions, and one residual for all the packets of a collision. */
    JOINT,
    /** The receiver of Zakharov and others: hard decisions and up to 30 taps. */
    PAPER
}
