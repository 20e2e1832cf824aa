package org.otolith.cli.transmit;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.otolith.modem.waveform.Payload;
import org.otolith.recording.format.WavWriter;

/** The packets of a file, each at its sample. */
public final class Timeline {
    private final int sampleRateHz;
    private final int packetSamples;
    private final long gapSamples;
    private final long repeatSamples;
    private final List<Placed> packets = new ArrayList<>();
    private final Map<Payload, Long> latestStarts = new HashMap<>();
    private long end;

    private record Placed(long start, Payload payload) {}

    /**
     * Begins with a gap.
     *
     * @param repeatAfter how long a new message with an earlier one's frame waits, so that it is not taken for a copy
     */
    public Timeline(int sampleRateHz, int packetSamples, double gapS, Duration repeatAfter) {
        this.sampleRateHz = sampleRateHz;
        this.packetSamples = packetSamples;
        gapSamples = Math.round(gapS * sampleRateHz);
        repeatSamples = samplesIn(repeatAfter.toMillis());
        end = gapSamples;
    }

    /** Appends the copies of a frame, and a gap. */
    public void add(Payload frame, long... startsMs) {
        Long latest = latestStarts.get(frame);
        long first = latest == null ? end : Math.max(end, latest + repeatSamples);
        for (long startMs : startsMs) {
            long start = first + samplesIn(startMs);
            packets.add(new Placed(start, frame));
            latestStarts.put(frame, start);
            end = start + packetSamples + gapSamples;
        }
    }

    public int packets() {
        return packets.size();
    }

    public double seconds() {
        return (double) end / sampleRateHz;
    }

    public void write(WavWriter wav, Function<Payload, float[]> samples) throws IOException {
        long written = 0;
        for (Placed packet : packets) {
            writeSilence(wav, packet.start - written);
            wav.write(List.of(samples.apply(packet.payload)));
            written = packet.start + packetSamples;
        }
        writeSilence(wav, end - written);
    }

    private void writeSilence(WavWriter wav, long samples) throws IOException {
        for (long left = samples; left > 0; left -= sampleRateHz) {
            wav.write(List.of(new float[(int) Math.min(left, sampleRateHz)]));
        }
    }

    private long samplesIn(long millis) {
        return millis * sampleRateHz / 1000;
    }
}
