/** The receiver's settings, and the sizes that follow from them. */
@NullMarked
package org.otolith.modem.setting;

import org.jspecify.annotations.NullMarked;
