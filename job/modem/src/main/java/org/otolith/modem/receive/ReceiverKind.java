package org.otolith.modem.receive;

/** Which algorithm detects and decodes. */
public enum ReceiverKind {
    /** The receiver of Zakharov and others: hard decisions and up to 30 taps. */
    PAPER
}
