package org.otolith.pipeline.wire;

import java.util.BitSet;
import java.util.List;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ShortFloats;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.notch.Line;
import org.otolith.modem.notch.NotchBand;
import org.otolith.modem.notch.NotchState;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.segment.Spending;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.Charge;
import org.otolith.modem.stream.Clues;
import org.otolith.modem.stream.PassState;
import org.otolith.modem.stream.Ration;
import org.otolith.modem.stream.StretchState;

/** Seeded values of the modem's types, for {@link WireValues}. */
class ModemValues extends RecordValues {
    final int version;

    ModemValues(int version) {
        this.version = version;
    }

    Segment segment() {
        return new Segment(
                sampleRange(),
                index(),
                complex(),
                list(this::candidate),
                list(this::decoded),
                links(),
                version >= 3
                        ? Segment.Turn.values()[Math.floorMod(count(), Segment.Turn.values().length)]
                        : Segment.Turn.LAST,
                version >= 3 ? count() : Segment.UNLIMITED);
    }

    SegmentResult result() {
        return new SegmentResult(
                index(),
                list(() -> new SegmentResult.Regenerated(decoded(), complex())),
                list(this::candidate),
                soundings(),
                count(),
                version >= 3 ? new Spending(sampleRange(), count(), flag()) : Spending.NONE);
    }

    DecodedPacket decoded() {
        return new DecodedPacket(
                candidate(),
                payload(),
                measurements(),
                flag(),
                version >= 2 && flag() ? echoKind() : ArrivalKind.MAIN,
                version >= 2
                        ? new FittedTaps(BitSet.valueOf(bytes()), shortFloats(), version >= 3 ? real() : 0)
                        : FittedTaps.NONE);
    }

    List<LinkProfile> links() {
        return version >= 2
                ? list(() -> new LinkProfile(count(), linkKind(), count(), delayProfile(), real(), real()))
                : List.of();
    }

    List<Sounding> soundings() {
        return version >= 2
                ? list(() -> new Sounding(count(), index(), linkKind(), count(), delayProfile()))
                : List.of();
    }

    ArrivalKind echoKind() {
        return version >= 3 && flag() ? ArrivalKind.PREDICTED_ECHO : ArrivalKind.DETECTED_ECHO;
    }

    /** In version 2 it follows from the lag, and no drawn lag is 0. */
    ArrivalKind linkKind() {
        return version >= 3 && flag() ? ArrivalKind.MAIN : echoKind();
    }

    DelayProfile delayProfile() {
        return new DelayProfile(payload().bytes(), count(), real());
    }

    ShortFloats shortFloats() {
        return ShortFloats.of(complex().re);
    }

    NotchState notch() {
        NotchState state = new NotchState(new Baseband(index(), complex()));
        state.lines.addAll(list(this::line));
        state.bands.addAll(list(this::band));
        state.nextFrame = index();
        state.nextOut = index();
        state.overlap = complex();
        return state;
    }

    Line line() {
        Line line = new Line();
        line.onTrial.addAll(list(this::band));
        line.bin = real();
        line.amplitude = real();
        line.topRatio = real();
        line.proof = real();
        line.standsAlone = flag();
        line.misses = count();
        line.unseen = count();
        return line;
    }

    NotchBand band() {
        return new NotchBand(index(), real(), real(), real());
    }

    Candidate candidate() {
        return new Candidate(count(), index(), real(), real());
    }

    Measurements measurements() {
        double offsetS = seconds();
        float snrDb = real();
        return new Measurements(
                offsetS, snrDb, real(), real(), real(), version >= 3 ? real() : snrDb, firstPath(version));
    }

    Clues clues() {
        return version >= 3
                ? new Clues(list(this::candidate), list(() -> new Clues.Clipping(index(), real())))
                : Clues.none();
    }

    BasebandChunk chunk() {
        return new BasebandChunk(
                index(),
                complex(),
                list(this::decoded),
                soundings(),
                clues(),
                charges(),
                list(this::index),
                index(),
                flag());
    }

    private List<Charge> charges() {
        return version >= 3 ? list(() -> new Charge(index(), count())) : List.of();
    }

    PassState pass() {
        PassState state = new PassState(new Baseband(index(), complex()));
        state.known.addAll(list(this::decoded));
        state.unsettled.addAll(list(this::index));
        state.hits.addAll(list(this::candidate));
        state.candidates.addAll(list(this::candidate));
        state.nextWindow = index();
        state.detector.lastHit = index();
        state.decided = index();
        state.coreEnd = index();
        state.split = flag();
        state.forwarded = index();
        state.knownForwarded = index();
        state.memory.links.addAll(links());
        state.memory.waiting.addAll(soundings());
        state.unsent.addAll(soundings());
        state.detector.quietPowers.addAll(version >= 2 ? list(this::real) : List.of());
        state.detector.heard.or(version >= 2 ? BitSet.valueOf(bytes()) : new BitSet());
        (version >= 2 ? BitSet.valueOf(bytes()) : new BitSet())
                .stream()
                        .forEach(user ->
                                state.detector.movingHz.put(user, version >= 3 ? real() : Float.POSITIVE_INFINITY));
        state.clues.addAll(clues());
        state.tried.addAll(version >= 3 ? list(() -> new PassState.Tried(candidate(), links(), flag())) : List.of());
        state.detector.residueShare = version >= 3 ? real() : 0;
        state.failed.addAll(version >= 3 ? list(this::candidate) : List.of());
        state.charges.addAll(charges());
        for (Ration ration : version >= 3 ? List.of(state.ration, state.retryRation) : List.<Ration>of()) {
            ration.due.addAll(charges());
            ration.debt = index();
            ration.sample = index();
        }
        state.nextWindow = version >= 2 ? state.nextWindow : Long.MIN_VALUE;
        return state;
    }

    StretchState stretch() {
        int sampleRateHz = count();
        ComplexDemodulator.State demodulator =
                maybe(() -> new ComplexDemodulator.State(index(), index(), complex().re));
        PassState pass = pass();
        return new StretchState(
                sampleRateHz, demodulator, version >= 2 ? notch() : NotchState.startingAt(pass.baseband.end()), pass);
    }
}
