package org.otolith.cli.plan;

import java.util.Optional;
import java.util.OptionalDouble;
import org.otolith.engine.site.Place;

/**
 * What became of one message.
 *
 * @param scene the number of the scene that it was sent in
 * @param place where it was sent from
 * @param lostTo the cause, as a link's are named; empty if the message gave a reading
 * @param errorM the horizontal distance from its position to the truth; empty if it has no position
 */
public record Fate(int scene, String group, int user, Place place, Optional<String> lostTo, OptionalDouble errorM) {}
