package org.otolith.recording;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * Consecutive frames of a recording, with one buffer for each channel in the recording's encoding. Frames count from 0.
 * Damaged frames are left out, so {@code firstFrame} may jump from one block to the next.
 */
public record AudioBlock(long firstFrame, List<ByteBuffer> channels) {}
