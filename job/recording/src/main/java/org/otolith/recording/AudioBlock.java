package org.otolith.recording;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Consecutive samples of a recording, with one buffer for each channel, as the file encodes them. An audio frame is one
 * sample of each channel. Damaged frames are left out, so {@code firstFrame} may jump between blocks.
 */
public record AudioBlock(long firstFrame, List<ByteBuffer> channels) {}
