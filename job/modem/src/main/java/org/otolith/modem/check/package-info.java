/** Range checks whose failures are sentences for the user. */
@NullMarked
package org.otolith.modem.check;

import org.jspecify.annotations.NullMarked;
