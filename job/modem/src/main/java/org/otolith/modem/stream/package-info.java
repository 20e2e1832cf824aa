/**
 * The receiver as stages over a stream. A stage holds settings and scratch memory, and serves many hydrophones. What it
 * remembers of each is in a state object that its driver keeps. Windows and splits lie on a grid of absolute sample
 * indices, so the packets do not depend on the size of the blocks.
 */
@NullMarked
package org.otolith.modem.stream;

import org.jspecify.annotations.NullMarked;
