package org.otolith.recording;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Consecutive frames of a recording.
 *
 * @param firstFrame the index of the first, from 0
 * @param channels each channel's samples, in the recording's encoding
 * @param last whether the recording ends here
 */
public record AudioBlock(long firstFrame, List<ByteBuffer> channels, boolean last) {}
