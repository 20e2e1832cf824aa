/**
 * The kernels on the incubating Vector API, at the CPU's widest SIMD vectors.
 *
 * <p>The JIT boxes vectors as objects, and the code runs many times slower, if a vector crosses a method boundary or if
 * a second species (vector width) of one element type is used anywhere in the JVM. So each loop is written out in one
 * method, and all loops share the preferred species.
 */
@NullMarked
package org.otolith.modem.kernel.vector;

import org.jspecify.annotations.NullMarked;
