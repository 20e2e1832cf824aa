package org.otolith.pipeline.restore;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * The settings that cannot change when a checkpoint is restored, because the job's graph or state depends on them. Each
 * line is {@code name=value}, with the option's name.
 */
public record FixedSettings(List<String> lines) implements Serializable {
    public static FixedSettings of(ReceiverSettings receiver, int maxParallelism, String topicPrefix) {
        Profile profile = receiver.profile();
        return new FixedSettings(List.of(
                "receiver=" + receiver.kind().name().toLowerCase(Locale.ROOT),
                "signal-iterations=" + receiver.iterations().signal(),
                "profile=%s Hz, %s bytes in %s symbols at %s a second, roll-off %s within %s symbols"
                        .formatted(
                                profile.carrierHz(),
                                profile.payloadBytes(),
                                profile.symbols(),
                                profile.symbolRateHz(),
                                profile.pulse().rollOff(),
                                profile.pulse().halfSpanSymbols()),
                "max-parallelism=" + maxParallelism,
                "topic-prefix=" + topicPrefix));
    }

    /** Offsets mean nothing in another broker's topic, or in one that was deleted and made again. */
    public FixedSettings withSamplesTopic(String id) {
        return new FixedSettings(Stream.concat(lines.stream(), Stream.of("The samples topic's id=" + id))
                .toList());
    }

    /** Refuses the first setting that differs from a stored one. */
    public void checkAgainst(Iterable<String> storedLines) {
        for (String stored : storedLines) {
            String name = stored.substring(0, stored.indexOf('='));
            for (String line : lines) {
                if (line.startsWith(name + "=") && !line.equals(stored)) {
                    throw new SettingException(
                            "%s is %s in the checkpoint and cannot change to %s; set it back, or start afresh."
                                    .formatted(
                                            name,
                                            stored.substring(name.length() + 1),
                                            line.substring(name.length() + 1)));
                }
            }
        }
    }
}
