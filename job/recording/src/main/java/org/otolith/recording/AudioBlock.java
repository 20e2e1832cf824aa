package org.otolith.recording;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Consecutive frames of a recording.
 *
 * @param firstFrame the index of the first, from 0. Damaged frames are left out, so it may jump
 * @param channels each channel's samples, in the recording's encoding
 */
public record AudioBlock(long firstFrame, List<ByteBuffer> channels) {}
