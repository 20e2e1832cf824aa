/** The stage that lets each packet out once. */
@NullMarked
package org.otolith.engine.outbox;

import org.jspecify.annotations.NullMarked;
