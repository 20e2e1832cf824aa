/** The complex baseband: how it is made from a hydrophone's samples, held and measured. */
@NullMarked
package org.otolith.modem.baseband;

import org.jspecify.annotations.NullMarked;
