package org.otolith.engine.site;

/**
 * A message as far as it has been heard.
 *
 * @param first true when its reading has just been given; false for each arrival that comes after that
 */
public record MessageUpdate(HeardMessage message, boolean first) {}
