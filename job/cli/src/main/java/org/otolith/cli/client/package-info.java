/** Plain Kafka clients of Otolith's topics. */
@NullMarked
package org.otolith.cli.client;

import org.jspecify.annotations.NullMarked;
