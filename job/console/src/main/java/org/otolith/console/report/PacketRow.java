package org.otolith.console.report;

import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PacketView;

/**
 * One line of the report's table.
 *
 * @param atS where it lies in its hydrophone's spectrogram
 * @param file the file that it starts in, if any
 * @param fileOffsetS where in that file
 * @param packet what is known of it
 */
record PacketRow(
        double atS,
        @Nullable String file,
        @Nullable Double fileOffsetS,
        @com.fasterxml.jackson.annotation.JsonUnwrapped PacketView packet) {}
