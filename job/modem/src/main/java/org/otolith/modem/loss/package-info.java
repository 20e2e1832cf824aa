/** Looks at what the last pass leaves, and says which packets were lost and why. It changes no decoded packet. */
@NullMarked
package org.otolith.modem.loss;

import org.jspecify.annotations.NullMarked;
