package org.otolith.recording.metadata;

/** A chunk or a side file that cannot be believed. The message says what it does, as in "is cut short". */
public final class DamagedMetadataException extends Exception {
    private static final long serialVersionUID = 1L;

    DamagedMetadataException(String fault) {
        super(fault, null, false, false);
    }

    static void require(boolean holds, String fault) throws DamagedMetadataException {
        if (!holds) {
            throw new DamagedMetadataException(fault);
        }
    }
}
