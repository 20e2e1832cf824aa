package org.otolith.engine.advice;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * Watches for one problem that the person who runs Otolith could fix, such as a tone from a machine. The job reports it
 * in its log and metrics, and {@code decode} in its summary. One thread calls it, but another may read its gauges.
 */
public interface Advisor {
    /** Those that need the front end's observations. */
    static List<Advisor> ofFrontEnd(Profile profile) {
        InputFaults faults = new InputFaults(profile);
        return List.of(faults, new NotchedTones(profile, faults::hasNoSound), new UnlistedUsers());
    }

    /** Those that need the delivered packets. */
    static List<Advisor> ofPackets(ReceiverSettings settings) {
        return List.of(new LateEchoes(settings));
    }

    /** Those that need the arrays' observations. */
    static List<Advisor> ofArrays() {
        return List.of(new LeftOutMembers());
    }

    /** Takes any observation. Returns a sentence for the log if it is the first of its kind. */
    Optional<String> observe(String hydrophone, Observation observation);

    /** Sentences on all that has been observed. */
    List<String> summary();

    /** Whether the summary means that packets were lost or repeated. */
    default boolean warns() {
        return true;
    }

    /** Whether the summary gives the reason why no hydrophone can have had a packet. */
    default boolean explainsNoPackets() {
        return false;
    }

    /** Counts that only grow, by their metrics' names. */
    Map<String, LongSupplier> counters();

    default Map<String, Supplier<Number>> gauges() {
        return Map.of();
    }
}
