package org.otolith.recording.metadata;

/** A metadata chunk or a log file is damaged. The message ends a sentence about it, as in "is truncated". */
final class DamagedMetadataException extends Exception {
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
