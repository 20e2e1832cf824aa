/** The joint receiver's loop. The numbers of steps and equations in its classes are those of docs/receiver.md. */
@NullMarked
package org.otolith.modem.joint;

import org.jspecify.annotations.NullMarked;
