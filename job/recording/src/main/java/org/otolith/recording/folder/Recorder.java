package org.otolith.recording.folder;

import java.util.List;

/**
 * The files that one instrument wrote.
 *
 * @param name for its hydrophones
 * @param files in time order; those with no time come last, in the order given
 */
public record Recorder(String name, List<Placed> files) {}
