package org.otolith.engine.site;

/**
 * When a message first reached one hydrophone, by its earliest path.
 *
 * @param micros by the hydrophone's clock, since 1970
 * @param run while it stays the same, {@code offsetS} is a steady clock
 * @param offsetS the same moment by the count of the run's samples. It has none of the steps that {@code micros} has
 *     when the samples' times follow a computer's clock
 * @param uncertaintyS the standard deviation of the measurement alone
 */
public record FirstArrival(String hydrophone, long micros, String run, double offsetS, float uncertaintyS) {}
