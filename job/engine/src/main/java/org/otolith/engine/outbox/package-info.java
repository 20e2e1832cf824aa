/** The stage that removes duplicate packets, so that each is written once. */
@NullMarked
package org.otolith.engine.outbox;

import org.jspecify.annotations.NullMarked;
