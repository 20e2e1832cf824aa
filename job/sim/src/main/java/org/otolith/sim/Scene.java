package org.otolith.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Band;
import org.otolith.sim.channel.Link;
import org.otolith.sim.channel.Links;
import org.otolith.sim.channel.Node;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Water;

/** One random draw of a scenario: every packet's arrival, and the signal that each hydrophone records. Immutable. */
public final class Scene {
    public static final double MAX_SECONDS = 86_400;

    /** Quiet at each end, so that every packet lies whole in the recording. */
    private static final double MARGIN_S = 0.3;

    private static final double MIX_DELAY_S = 0.2;

    /** The default waveform's sample rate. Others get the first multiple of it that holds their band. */
    private static final int USUAL_RATE_HZ = 192_000;

    /** Leaves the band's skirts and a Doppler shift clear of half the sample rate. */
    private static final double RATE_MARGIN = 1.05;

    private final Scenario scenario;
    private final Profile profile;
    private final int sampleRateHz;
    private final double seconds;
    private final long noiseSeed;
    private final Band band;
    private final RecorderGain gain;
    private final List<LinkedArrival> heard = new ArrayList<>();

    private record Sent(double timeS, Payload payload, double speedMps, Serial serial) {}

    /** A packet's message among its user's, and its place in that message. */
    record Serial(int user, int message, int packet) {}

    record LinkedArrival(Arrival arrival, Node node, Link link, Serial serial) {}

    /** An arrival that the caller has worked out, with the hardware that sent it and the link that carried it. */
    public record Carried(Arrival arrival, Node node, Link link) {}

    /** A scene of the default waveform at 192 kHz. */
    public Scene(Scenario scenario, double seconds, long seed) {
        this(scenario, seconds, seed, Profile.DEFAULT);
    }

    /** A scene at a sample rate that suits the waveform. */
    public Scene(Scenario scenario, double seconds, long seed, Profile profile) {
        this(scenario, seconds, seed, profile, sampleRateFor(profile));
    }

    public Scene(Scenario scenario, double seconds, long seed, Profile profile, int sampleRateHz) {
        Require.inRange("seconds", seconds, 1, MAX_SECONDS);
        profile.checkSampleRate(sampleRateHz);
        scenario.check(profile, sampleRateHz);
        Require.that(
                seconds > idleS(scenario, profile),
                "%s s cannot hold a packet with its echoes; set seconds to %d or more."
                        .formatted(seconds, (int) idleS(scenario, profile) + 1));
        this.scenario = scenario;
        this.profile = profile;
        this.sampleRateHz = sampleRateHz;
        this.seconds = seconds;
        band = Band.of(profile, sampleRateHz, scenario.senders().maxApparentSpeedMps());
        SplittableRandom random = new SplittableRandom(seed);
        noiseSeed = random.nextLong();
        // The hardware has its own generator, so a seed gives the same times and links with any hardware.
        SplittableRandom nodes = new SplittableRandom(~noiseSeed);
        for (int user = 1; user <= scenario.users(); user++) {
            addUser(user, scenario.senders().hardware().draw(profile, nodes), random.split(), random.split());
        }
        heard.sort(Comparator.comparingDouble(h -> h.arrival().offsetS()));
        gain = RecorderGain.of(scenario, truth(), profile, sampleRateHz);
    }

    private Scene(Scene other, Stream<LinkedArrival> arrivals, UnaryOperator<RecorderGain> adjust) {
        scenario = other.scenario;
        profile = other.profile;
        sampleRateHz = other.sampleRateHz;
        seconds = other.seconds;
        noiseSeed = other.noiseSeed;
        band = other.band;
        arrivals.forEach(heard::add);
        heard.sort(Comparator.comparingDouble(h -> h.arrival().offsetS()));
        gain = adjust.apply(RecorderGain.of(scenario, truth(), profile, sampleRateHz));
    }

    public static int sampleRateFor(Profile profile) {
        return USUAL_RATE_HZ * (int) Math.ceil(RATE_MARGIN * profile.minSampleRateHz() / USUAL_RATE_HZ);
    }

    /** How much of a scene no message starts in: its quiet ends, and the last message with its echoes. */
    public static double idleS(Scenario scenario, Profile profile) {
        double echoS = scenario.longestEchoS();
        return 2 * MARGIN_S
                + profile.packetSeconds()
                + mixDelayS(scenario, profile)
                + echoS
                + scenario.senders().sending().longestS(profile.packetSeconds());
    }

    private static double mixDelayS(Scenario scenario, Profile profile) {
        return scenario.water() == Water.PAPER_MIX
                ? MIX_DELAY_S * Traffic.Schedule.slowdown(profile.packetSeconds())
                : 0;
    }

    /** The same water and noise, with each arrival changed. */
    public Scene with(UnaryOperator<Arrival> change) {
        return new Scene(
                this,
                heard.stream().map(h -> new LinkedArrival(change.apply(h.arrival()), h.node(), h.link(), h.serial())),
                UnaryOperator.identity());
    }

    /** The same water and noise, with only some of the arrivals. */
    public Scene only(Predicate<Arrival> kept) {
        return new Scene(this, heard.stream().filter(h -> kept.test(h.arrival())), UnaryOperator.identity());
    }

    /**
     * The same noise with other arrivals, each a message of its own. The noise stays over the rounding of 16-bit
     * samples, so a node that passes close to a hydrophone may clip it.
     */
    public Scene carrying(List<Carried> arrivals) {
        Stream<LinkedArrival> linked = IntStream.range(0, arrivals.size()).mapToObj(i -> {
            Carried one = arrivals.get(i);
            return new LinkedArrival(
                    one.arrival(),
                    one.node(),
                    one.link(),
                    new Serial(one.arrival().user(), i, 0));
        });
        return new Scene(this, linked, RecorderGain::keepingNoiseIn16Bits);
    }

    private void addUser(int user, Node node, RandomGenerator traffic, RandomGenerator water) {
        Senders senders = scenario.senders();
        List<Sent> packets = send(user, traffic);
        Links links =
                new Links(scenario.water(), scenario.level(), senders.users(), scenario.hydrophones(), profile, band);
        List<Links.Drawn> first = links.place(user, false, water);
        List<Links.Drawn> present = first;
        double lastS = 0;
        for (Sent sent : packets) {
            if (senders.moves().between(lastS, sent.timeS())) {
                present = links.place(user, true, water);
            }
            lastS = sent.timeS();
            for (int place = 0; place < present.size(); place++) {
                // A node that moves keeps its first travel time, or a packet could overtake the one before.
                double delayS =
                        first.get(place).distanceM() / Profile.SOUND_SPEED_MPS + place * mixDelayS(scenario, profile);
                Arrival arrival = new Arrival(
                        scenario.water() == Water.PAPER_MIX ? 0 : place,
                        user,
                        sent.payload(),
                        sent.timeS() + delayS,
                        present.get(place).snrDb() - scenario.noise().levelDb(),
                        sent.speedMps());
                heard.add(new LinkedArrival(arrival, node, present.get(place).link(), sent.serial()));
            }
        }
    }

    /** A user's packets in time order. A message waits until the one before it has been sent. */
    private List<Sent> send(int user, RandomGenerator random) {
        Senders senders = scenario.senders();
        Sending sending = senders.sending();
        double packetS = profile.packetSeconds();
        double activeS = seconds - idleS(scenario, profile);
        Range speedMps = new Range(-senders.maxSpeedMps(), senders.maxSpeedMps());
        Range waitS = sending.waitS(packetS);
        List<Double> startsS = senders.messageTraffic().times(user, senders.users(), packetS, activeS, random);
        List<Sent> packets = new ArrayList<>();
        double freeS = 0;
        for (int message = 0; message < startsS.size() && freeS < activeS; message++) {
            double timeS = Math.max(startsS.get(message), freeS);
            Payload payload = payload(random);
            packets.add(new Sent(MARGIN_S + timeS, payload, speedMps.draw(random), new Serial(user, message, 0)));
            for (int packet = 1; packet < sending.packets(); packet++) {
                timeS += waitS.draw(random);
                freeS = timeS + waitS.low();
                payload = sending instanceof Sending.Copies ? payload : payload(random);
                packets.add(
                        new Sent(MARGIN_S + timeS, payload, speedMps.draw(random), new Serial(user, message, packet)));
            }
        }
        return packets;
    }

    private Payload payload(RandomGenerator random) {
        int length = profile.payloadBytes();
        return Payload.of(Arrays.copyOf(
                Payload.random(random, length - scenario.senders().paddingBytes())
                        .bytes(),
                length));
    }

    public Scenario scenario() {
        return scenario;
    }

    Profile profile() {
        return profile;
    }

    public int sampleRateHz() {
        return sampleRateHz;
    }

    Band band() {
        return band;
    }

    RecorderGain gain() {
        return gain;
    }

    /** Refuses a scene whose loudest sound leaves the noise to be lost in the rounding of 16-bit samples. */
    public void require16Bits() {
        gain.require16Bits();
    }

    /** The length of each hydrophone's recording. */
    public long samples() {
        return Math.round(seconds * sampleRateHz);
    }

    /** Every arrival at every hydrophone, in time order. */
    public List<Arrival> truth() {
        return heard.stream().map(LinkedArrival::arrival).toList();
    }

    /** For each message, its packets, each with its arrivals at all hydrophones. */
    public List<List<List<Arrival>>> messages() {
        Map<List<Integer>, Map<Integer, List<Arrival>>> messages = new LinkedHashMap<>();
        for (LinkedArrival h : heard) {
            messages.computeIfAbsent(List.of(h.serial().user(), h.serial().message()), message -> new TreeMap<>())
                    .computeIfAbsent(h.serial().packet(), packet -> new ArrayList<>())
                    .add(h.arrival());
        }
        return messages.values().stream()
                .map(packets -> List.copyOf(packets.values()))
                .toList();
    }

    /** What one hydrophone records, with white noise as its hiss. */
    public HydrophoneSignal signal(int hydrophone) {
        return signal(hydrophone, new SplittableRandom(noiseSeed + hydrophone).split()::nextGaussian);
    }

    /** The same with other hiss, whose floor in the band is that of white noise with a variance of 1. */
    HydrophoneSignal signal(int hydrophone, DoubleSupplier noise) {
        SplittableRandom random = new SplittableRandom(noiseSeed + hydrophone);
        List<LinkedArrival> own = heard.stream()
                .filter(h -> h.arrival().hydrophone() == hydrophone)
                .toList();
        return new HydrophoneSignal(
                this, own, scenario.noise().over(noise, profile, sampleRateHz, noiseSeed, hydrophone), random);
    }
}
