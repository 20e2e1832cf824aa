package org.otolith.modem;

import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

/**
 * Makes packets and receives them, with no cluster and no I/O. Immutable and thread-safe. A value out of range is an
 * {@link IllegalArgumentException} that states the range.
 */
public final class Modem {
    /** The loudest RMS at which no packet can clip is −9 dBFS. This is −12. */
    private static final float RMS = 0.25f;

    private final ReceiverSettings settings;

    private Modem(ReceiverSettings settings) {
        this.settings = settings;
    }

    /** The default waveform, and the joint receiver listening for users 1 to 16 at up to 2 m/s. */
    public static Modem standard() {
        return new Modem(ReceiverSettings.of(ReceiverKind.JOINT));
    }

    /** Listens for these senders, from 1 to 1022. The search costs in proportion. */
    public Modem withUsers(int... users) {
        return new Modem(settings.withUsers(Arrays.stream(users).boxed().toList()));
    }

    /** Listens for senders that close or leave at up to this speed, which is at most 10 m/s. */
    public Modem withMaxSpeedMps(double maxSpeedMps) {
        return new Modem(settings.withMaxSpeedMps(maxSpeedMps));
    }

    /**
     * Takes a user's same payload for an echo, which is not delivered, up to this long after the packet's start. It is
     * at most 2 s, and as a standard one packet's length.
     */
    public Modem withMaxEcho(Duration maxEcho) {
        return new Modem(settings.withMaxEcho(Objects.requireNonNull(maxEcho)));
    }

    /** Moves the band and sets the packet's length. The standard is 32,000 Hz, 6,000 Hz and 600 symbols. */
    public Modem withWaveform(int carrierHz, int symbolRateHz, int symbols) {
        Profile old = settings.profile();
        return new Modem(settings.withProfile(
                new Profile(carrierHz, symbolRateHz, symbols, old.pulse(), old.code(), old.crc(), Map.of())));
    }

    /** How many bytes a packet carries. */
    public int payloadBytes() {
        return settings.profile().payloadBytes();
    }

    /** One packet's samples, at −12 dBFS. A short payload is padded with zeros. */
    public float[] transmit(int user, byte[] payload, int sampleRateHz) {
        Require.inRange("The payload's length in bytes", payload.length, 0, payloadBytes());
        float[] samples = new Transmitter(settings.profile(), sampleRateHz)
                .passband(user, Payload.of(Arrays.copyOf(payload, payloadBytes())));
        for (int i = 0; i < samples.length; i++) {
            samples[i] *= RMS;
        }
        return samples;
    }

    /**
     * Starts to listen to one hydrophone.
     *
     * @param listener gets each packet once, in the thread that gives the samples. A packet that had to wait for
     *     others to be cancelled comes after them, so the order is not strictly that of time
     */
    public Hydrophone listen(int sampleRateHz, Consumer<? super Packet> listener) {
        return new Hydrophone(new Receiver(settings), sampleRateHz, listener);
    }
}
