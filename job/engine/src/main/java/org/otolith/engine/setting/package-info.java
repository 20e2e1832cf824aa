/** The settings of the stream, as opposed to those of the receiver. */
@NullMarked
package org.otolith.engine.setting;

import org.jspecify.annotations.NullMarked;
