package org.otolith.modem.joint;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.DecodedPacket;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.UserCode;

/** All that is believed of one packet while its segment is decoded. */
final class Track {
    final Candidate candidate;
    final UserCode code;

    /** Set for a packet of an earlier pass. Its copy is already out, so this track fits only what that left. */
    final @Nullable DecodedPacket known;

    /** The pilot, and as the imaginary part the data's expected value. */
    final ComplexArray symbols;

    final Channel channel;

    /** How the channel changes from the packet's start to its end; fitted only for a strong packet that decoded. */
    @Nullable
    Channel drift;

    /** The estimate that is out of the residual. */
    final ComplexArray copy;

    /** The last log-likelihood ratios of the data, and their signal-to-noise ratio. */
    final float[] llr;

    /** The power spectrum of what the estimate leaves of an open packet's data, before the matched filter. */
    final float[] leak;

    /** The open tracks that are the same packet at other hydrophones of an array. */
    List<Track> allies = List.of();

    /** Of allies, only one asks the CRC, so that together they take the risk of one. */
    boolean leads = true;

    /** Whether it agrees with more than one packet in reach, as when a sender's payloads differ only in a counter. */
    boolean hasLookAlikes;

    float dataSnr;

    /** The mean of the equalised data; see {@link CarrierTone}. */
    float dataMean;

    double dopplerHz;

    @Nullable
    Payload payload;

    int steps;

    /** Whether its channel has had the deep fit that an open neighbour needs. */
    boolean deep;

    /** How far the residual has moved in this span since the track's last step, against the noise. */
    float unrest;

    /** Whether it moved since the last list decoding. */
    boolean worthListing;

    /** Hashes of the frames that failed the CRC, so that none counts twice. */
    final Set<Integer> wrongFrames = new HashSet<>();

    Track(Candidate candidate, UserCode code, Geometry geometry, @Nullable DecodedPacket known) {
        this.candidate = candidate;
        this.code = code;
        this.known = known;
        payload = known == null ? null : known.payload();
        symbols = payload == null ? code.pilotSymbols() : code.symbols(payload);
        channel = new Channel(geometry);
        copy = new ComplexArray(geometry.spanSamples());
        llr = new float[geometry.symbols()];
        leak = new float[geometry.spanSamples()];
        dopplerHz = candidate.dopplerHz();
        unrest = Float.MAX_VALUE;
    }

    void decide(Payload decided) {
        payload = decided;
        symbols.place(code.symbols(decided), 0);
    }

    boolean decoded() {
        return payload != null;
    }
}
