package org.otolith.engine.frontend;

/**
 * What is remembered of a run, so that it is ignored if it is sent again.
 *
 * @param id tells its blocks
 * @param name the name that its packets had
 * @param endSample samples from here on would be new
 * @param heardMillis when its latest block came
 */
public record EndedRun(RunId id, String name, long endSample, long heardMillis) {}
