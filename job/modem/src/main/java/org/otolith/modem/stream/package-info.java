/**
 * The receiver as stages over a stream. A stage holds settings and scratch memory and serves many hydrophones; what it
 * remembers of each is in a state object that its driver keeps. Windows and cuts lie on a grid of absolute sample
 * indices, so the packets do not depend on how the samples were cut into blocks.
 */
@NullMarked
package org.otolith.modem.stream;

import org.jspecify.annotations.NullMarked;
