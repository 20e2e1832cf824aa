package org.otolith.modem.link;

/**
 * What a user's packets have shown of its link so far.
 *
 * @param kind whether this is of the main arrival, or of the link's cleanest echo
 * @param lagSamples how long after the main arrival it last came
 * @param profile the weighted mean of the packets' delay profiles
 * @param weight the sum of the weights, in clean packets
 * @param trust how well it has predicted the last packets, from 0 to 1
 */
public record LinkProfile(
        int user, ArrivalKind kind, int lagSamples, DelayProfile profile, float weight, float trust) {}
