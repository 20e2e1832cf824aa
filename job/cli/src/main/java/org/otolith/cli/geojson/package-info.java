/** Positions as GeoJSON, for maps. */
@NullMarked
package org.otolith.cli.geojson;

import org.jspecify.annotations.NullMarked;
