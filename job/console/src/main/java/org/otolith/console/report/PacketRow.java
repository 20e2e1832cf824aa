package org.otolith.console.report;

import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PacketView;

/**
 * A line of the report's table: a packet, its place {@code atS} in the spectrogram, and its place in a file.
 *
 * @param cause why a candidate failed; null for a packet that decoded, and for a candidate that was not confirmed
 */
record PacketRow(
        double atS,
        @Nullable String file,
        @Nullable Double fileOffsetS,
        @com.fasterxml.jackson.annotation.JsonUnwrapped PacketView packet,
        @Nullable String cause) {}
