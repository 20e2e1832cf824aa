/** JMH benchmarks of the kernels, at the sizes that the default profile gives them. */
@NullMarked
package org.otolith.bench;

import org.jspecify.annotations.NullMarked;
