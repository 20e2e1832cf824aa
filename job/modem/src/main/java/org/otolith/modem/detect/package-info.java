/** Detection: where in the baseband a packet may start, and from which user. */
@NullMarked
package org.otolith.modem.detect;

import org.jspecify.annotations.NullMarked;
