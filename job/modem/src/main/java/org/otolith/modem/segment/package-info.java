/** What the stages pass to each other: candidates, segments and decoded packets. */
@NullMarked
package org.otolith.modem.segment;

import org.jspecify.annotations.NullMarked;
