package org.otolith.engine.node;

/** Why a sealed frame gives no reading. */
public enum Refusal {
    /** Its tag is wrong: it was made up, altered, or sealed with another key. */
    FORGED,
    /** Its counter has come before, at another time. */
    REPLAYED
}
