/**
 * The kernels on the incubating Vector API, at the CPU's widest vectors.
 *
 * <p>C2 boxes vectors, and the code runs many times slower, if a vector crosses a method boundary or if a second
 * species of one element type is used anywhere in the JVM. So each loop is written out in one method, and all share
 * the preferred species.
 */
@NullMarked
package org.otolith.modem.kernel.vector;

import org.jspecify.annotations.NullMarked;
