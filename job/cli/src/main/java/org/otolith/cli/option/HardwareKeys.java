package org.otolith.cli.option;

import java.util.List;
import java.util.Optional;
import org.otolith.engine.option.Words;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Hardware;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Tone;

/** The keys of a scenario's file that describe its nodes' hardware. */
final class HardwareKeys {
    static final List<String> ALL = List.of(
            "amplifier", "headroom-db", "sag-db", "transducer-q", "resonance-hz", "resonance-offset", "clock-ppm");

    private enum Amplifier {
        LINEAR,
        BRIDGE
    }

    private HardwareKeys() {}

    static Hardware read(YamlFile file, Hardware base) {
        Range q = file.get("transducer-q", ScenarioValues::range).orElse(base.q());
        Optional<Tone.Pitch> resonance = resonance(file);
        Require.that(
                resonance.isEmpty() || q.high() != 0,
                "A resonance needs a resonant transducer; add its Q, such as 'transducer-q: 5'.");
        return new Hardware(
                headroomDb(file, base.headroomDb()),
                file.get("sag-db", ScenarioValues::range).orElse(base.sagDb()),
                q,
                resonance.orElse(base.resonance()),
                file.get("clock-ppm", ScenarioValues::range).orElse(base.clockPpm()));
    }

    private static Optional<Range> headroomDb(YamlFile file, Optional<Range> base) {
        ScenarioValues.requireNotBoth(file, "amplifier", "headroom-db", "where the amplifier saturates");
        Optional<Amplifier> kind = file.get("amplifier", new Words<>(Amplifier.class));
        if (kind.isPresent()) {
            return kind.get() == Amplifier.BRIDGE ? Optional.of(Hardware.BRIDGE_DB) : Optional.empty();
        }
        return file.get("headroom-db", ScenarioValues::range).or(() -> base);
    }

    private static Optional<Tone.Pitch> resonance(YamlFile file) {
        ScenarioValues.requireNotBoth(file, "resonance-hz", "resonance-offset", "the transducer's resonance");
        Optional<Range> hz = file.get("resonance-hz", ScenarioValues::range);
        Optional<Range> offset = file.get("resonance-offset", ScenarioValues::range);
        hz.ifPresent(range ->
                range.requireWithin("resonance-hz, in Hz and not kHz,", 100, Profile.MAX_SAMPLE_RATE_HZ / 2.0));
        offset.ifPresent(range -> range.requireWithin("resonance-offset, in symbol rates,", -1, 1));
        return hz.<Tone.Pitch>map(Tone.Fixed::new).or(() -> offset.map(Tone.InBand::new));
    }
}
