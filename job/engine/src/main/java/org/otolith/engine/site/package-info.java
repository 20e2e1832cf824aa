/** A site: where its hydrophones and beacons are, and when each hydrophone heard a message. */
@NullMarked
package org.otolith.engine.site;

import org.jspecify.annotations.NullMarked;
