package org.otolith.cli.report;

import org.jspecify.annotations.Nullable;
import org.otolith.cli.page.Sighting;

/**
 * One line of the report's table.
 *
 * @param atS where it lies in its hydrophone's spectrogram
 * @param file the file that it starts in, if any
 * @param fileOffsetS where in that file
 * @param packet what is known of it
 */
record Listing(
        double atS,
        @Nullable String file,
        @Nullable Double fileOffsetS,
        @com.fasterxml.jackson.annotation.JsonUnwrapped Sighting packet) {}
