package org.otolith.cli.client;

import java.util.HashMap;
import java.util.Map;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.DownConverter;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;

/** Down-converts the blocks of any number of hydrophones, each with the state of its own run. */
public final class BasebandConverters {
    private final Profile profile;
    private final Map<Integer, ComplexDemodulator> demodulators = new HashMap<>();
    private final Map<String, DownConverter> converters = new HashMap<>();

    public BasebandConverters(Profile profile) {
        this.profile = profile;
    }

    public Block convert(Block block) {
        ComplexDemodulator demodulator = demodulators.computeIfAbsent(
                block.sampleRateHz(), rateHz -> new ComplexDemodulator(profile, rateHz, Kernels.best()));
        String name = block.origin().hydrophone();
        DownConverter converter = converters.computeIfAbsent(name, key -> new DownConverter(profile, demodulator));
        if (block.last()) {
            converters.remove(name);
        }
        return converter.convert(block);
    }
}
