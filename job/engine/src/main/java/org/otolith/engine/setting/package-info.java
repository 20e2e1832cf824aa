/** The settings for handling the stream of blocks. Those for signal processing are in the modem. */
@NullMarked
package org.otolith.engine.setting;

import org.jspecify.annotations.NullMarked;
