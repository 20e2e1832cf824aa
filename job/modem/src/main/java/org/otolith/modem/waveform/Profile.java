package org.otolith.modem.waveform;

import java.io.Serializable;
import java.util.Map;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;

/**
 * Everything that a transmitter and a receiver must agree on.
 *
 * @param carrierHz f_c
 * @param symbolRateHz F_d
 * @param symbols N, the symbols in a packet
 * @param explicitUsers tables by user; any other user has a Gold pilot and a seeded interleaver
 */
public record Profile(
        int carrierHz,
        int symbolRateHz,
        int symbols,
        RootRaisedCosine pulse,
        ConvolutionalCode code,
        Crc16 crc,
        Map<Integer, UserTables> explicitUsers)
        implements Serializable {
    public static final int MAX_SAMPLE_RATE_HZ = 4_000_000;
    public static final double SOUND_SPEED_MPS = 1500;

    /** The paper's waveform, with our choices where it leaves one open. */
    public static final Profile DEFAULT = new Profile(
            32_000, 6_000, 600, RootRaisedCosine.DEFAULT, ConvolutionalCode.DEFAULT, Crc16.IBM_3740, Map.of());

    public Profile {
        explicitUsers = Map.copyOf(explicitUsers);
        Require.inRange("The symbol rate", symbolRateHz, 100, 100_000);
        Require.inRange("The carrier", carrierHz, symbolRateHz, 1_000_000);
        Require.inRange("The number of symbols", symbols, code.outputs() * (32 + code.tailBits()), 4096);
        Require.that(
                symbols % code.outputs() == 0,
                "The number of symbols must be a multiple of %d, the code's outputs.".formatted(code.outputs()));
        Require.that(
                !code.isAmbiguous(symbols / code.outputs()),
                "These generators share a factor, so with tail-biting two payloads would sound alike; change one, "
                        + "or set termination to zero-tail.");
        for (Map.Entry<Integer, UserTables> entry : explicitUsers.entrySet()) {
            Require.that(
                    entry.getValue().pilot().size() == symbols,
                    "The tables of user %d must have %d entries.".formatted(entry.getKey(), symbols));
        }
    }

    public static void checkUser(int user) {
        Require.inRange("A user's number", user, 1, GoldPilot.MAX_USER);
    }

    public UserTables tablesOf(int user) {
        checkUser(user);
        UserTables explicit = explicitUsers.get(user);
        return explicit != null
                ? explicit
                : new UserTables(GoldPilot.chips(user, symbols), UserInterleaver.order(user, symbols));
    }

    /** Bits into the encoder: the payload, the CRC, then zeros for any tail and remainder. */
    public int frameBits() {
        return symbols / code.outputs();
    }

    public int payloadBytes() {
        return (frameBits() - code.tailBits() - Crc16.BITS) / 8;
    }

    public double packetSeconds() {
        return (double) symbols / symbolRateHz;
    }

    /** F_ds: the receiver works at two samples a symbol. */
    public int basebandRateHz() {
        return 2 * symbolRateHz;
    }

    /** A packet's length at the baseband rate. */
    public int packetSamples() {
        return 2 * symbols;
    }

    /** The carrier's shift for a sender that closes at this speed. */
    public double dopplerHz(double speedMps) {
        return carrierHz * speedMps / SOUND_SPEED_MPS;
    }

    public double speedMps(double dopplerHz) {
        return dopplerHz * SOUND_SPEED_MPS / carrierHz;
    }

    /** The lowest sample rate that holds the band. */
    public int minSampleRateHz() {
        return (int) Math.round(2 * carrierHz + (1 + pulse.rollOff()) * symbolRateHz);
    }

    /** Refuses a sample rate that cannot carry this waveform. */
    public void checkSampleRate(int sampleRateHz) {
        if (sampleRateHz < minSampleRateHz() || sampleRateHz > MAX_SAMPLE_RATE_HZ) {
            throw new SettingException("The sample rate is %d Hz, and a carrier of %d Hz needs %d to %d Hz."
                    .formatted(sampleRateHz, carrierHz, minSampleRateHz(), MAX_SAMPLE_RATE_HZ));
        }
    }
}
