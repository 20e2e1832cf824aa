/** Divides recordings and streams into sample blocks, and gives each block its hydrophone, run and time. */
@NullMarked
package org.otolith.engine.feed;

import org.jspecify.annotations.NullMarked;
