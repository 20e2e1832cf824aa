package org.otolith.modem.channel;

/** The taps from {@code from} up to but not including {@code to}. */
public record TapRange(int from, int to) {}
