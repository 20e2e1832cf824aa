package org.otolith.engine.node;

import java.util.Locale;

/** Why a sealed frame gives no reading. */
public enum Refusal {
    /** Its tag is wrong: it was made up, altered, or sealed with another key. */
    FORGED,
    /** Its counter has come before, at another time. */
    REPLAYED;

    /** Its key in a status's map of refusals. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
