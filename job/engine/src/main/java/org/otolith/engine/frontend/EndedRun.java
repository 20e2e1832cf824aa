package org.otolith.engine.frontend;

/**
 * A run that has ended. It is remembered so that its blocks are ignored if they are sent again.
 *
 * @param name the run's name in its packets
 * @param endSample the index after its last sample
 * @param heardMillis when its latest block came, by the job's clock
 */
public record EndedRun(RunId id, String name, long endSample, long heardMillis) {}
