package org.otolith.cli.plan;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.link.LinkAdvice;
import org.otolith.engine.link.LinkTally;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.site.Place;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.sim.Experiment;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Range;
import org.otolith.sim.score.Score;

/** Decodes one scene of a site, and compares the results with what was sent. */
final class SiteTrial {
    private static final double BLOCK_S = 0.1;

    /** What {@code sync} leaves of a clock's error. It leaves the drift of a short recording too. */
    private static final double LEFT_BY_SYNC_S = 0.02;

    /** A packet that is this much weaker than a lost one did not cause the loss. */
    private static final double HARMLESS_DB = 10;

    private final SitePlan plan;
    private final SiteScene scene;
    private final int number;
    private final SiteReceiver receiver;
    private final List<SentMessage> counted;
    private final Set<Arrival> decoded = new HashSet<>();

    /** What a user sent, or a hydrophone heard of it. */
    private record Content(int hydrophone, int user, Payload bytes) {
        static final int SENT = -1;
    }

    /**
     * A trial's results.
     *
     * @param packets at each hydrophone
     */
    record Result(List<Fate> fates, List<Score> packets, List<SiteResult.NoPosition> unplaced) {}

    private SiteTrial(SitePlan plan, ReceiverSettings settings, SiteScene scene, int number) {
        this.plan = plan;
        this.scene = scene;
        this.number = number;
        receiver = new SiteReceiver(plan, settings);
        Range countedS = scene.countedS();
        counted = scene.messages().stream()
                .filter(message -> message.timeS() >= countedS.low() && message.timeS() < countedS.high())
                .toList();
    }

    /** The progress gets each further share of the scene that is done. */
    static Result run(SitePlan plan, ReceiverSettings settings, SiteScene scene, int number, DoubleConsumer progress)
            throws IOException {
        SiteTrial trial = new SiteTrial(plan, settings, scene, number);
        trial.receive(progress);
        List<Score> packets = trial.scorePackets();
        return new Result(trial.fates(), packets, trial.receiver.unplaced);
    }

    private void receive(DoubleConsumer progress) throws IOException {
        try (Experiment.Simulation simulation = scene.simulate(Scene.sampleRateFor(plan.profile()))) {
            int rateHz = simulation.scene().sampleRateHz();
            int blockSamples = (int) (BLOCK_S * rateHz);
            long samples = simulation.scene().samples();
            for (long first = 0; first < samples; first += blockSamples) {
                for (int h = 0; h < simulation.signals().size(); h++) {
                    HydrophoneSignal signal = simulation.signals().get(h);
                    ByteBuffer bytes = SampleEncoding.toInt16(signal.read(blockSamples));
                    receiver.accept(
                            new Block(origin(h), first, rateHz, SampleEncoding.INT16, bytes, !signal.hasMore()));
                }
                progress.accept((double) Math.min(blockSamples, samples - first) / samples);
            }
            receiver.finish();
        }
    }

    private Origin origin(int hydrophone) {
        double startS = LEFT_BY_SYNC_S * Math.round(scene.clock(hydrophone).startS() / LEFT_BY_SYNC_S);
        return new Origin(plan.site().hydrophones().get(hydrophone).name(), "trial", SiteScene.instant(startS), null);
    }

    private List<Score> scorePackets() {
        Map<Content, List<Arrival>> byContent = arrivalsOf(scene.messages())
                .collect(Collectors.groupingBy(sent -> new Content(sent.hydrophone(), sent.user(), sent.payload())));
        for (Packet packet : receiver.packets) {
            Content content = new Content(indexOf(packet.getHydrophone()), packet.getUser(), Packets.payload(packet));
            nearest(byContent.getOrDefault(content, List.of()), Arrival::offsetS, packet.getOffsetS())
                    .ifPresent(decoded::add);
        }
        return IntStream.range(0, plan.site().hydrophones().size())
                .mapToObj(h -> arrivalsOf(counted)
                        .filter(arrival -> arrival.hydrophone() == h)
                        .map(arrival -> new Score(1, decoded.contains(arrival) ? 0 : 1, 0, 0))
                        .reduce(Score.NONE, Score::plus))
                .toList();
    }

    private List<Fate> fates() {
        Map<Content, List<SentMessage>> byContent = scene.messages().stream()
                .collect(Collectors.groupingBy(sent -> new Content(Content.SENT, sent.user(), sent.data())));
        IdentityHashMap<SentMessage, Reading> delivered = new IdentityHashMap<>();
        for (Reading reading : receiver.readings) {
            Content content = new Content(Content.SENT, reading.getUser(), Packets.payload(reading.getData()));
            nearest(byContent.getOrDefault(content, List.of()), SentMessage::timeS, reading.getOffsetS())
                    .ifPresent(message -> delivered.putIfAbsent(message, reading));
        }
        return counted.stream()
                .map(message -> fate(message, delivered.get(message)))
                .toList();
    }

    private Fate fate(SentMessage message, @Nullable Reading reading) {
        Position position = reading == null ? null : receiver.positions.get(reading.getId());
        return new Fate(
                number,
                message.group().name(),
                message.user(),
                message.place(),
                reading == null ? Optional.of(LinkAdvice.nameOf(causeOf(message))) : Optional.empty(),
                position == null ? OptionalDouble.empty() : OptionalDouble.of(errorM(position, message.user())));
    }

    /** A position has the time of the copy or part that it was worked out from. */
    private double errorM(Position position, int user) {
        double timeS = Duration.between(SiteScene.START, position.getTime()).toNanos() / 1e9;
        return scene.placeOf(user, timeS).horizontalDistanceM(new Place(position.getEastM(), position.getNorthM(), 0));
    }

    /** The commonest cause among the packets that no hydrophone decoded, each where it was loudest. */
    private Cause causeOf(SentMessage message) {
        return message.packets().stream()
                .filter(arrivals -> arrivals.stream().noneMatch(decoded::contains))
                .map(arrivals -> causeOf(Collections.max(arrivals, Comparator.comparingDouble(Arrival::snrDb))))
                .collect(Collectors.groupingBy(cause -> cause, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(Cause.UNKNOWN);
    }

    /** The receiver's own finding. Where it did not even find the pilot, the truth tells of a collision. */
    private Cause causeOf(Arrival lost) {
        if (lost.snrDb() < LinkTally.FAINT_SNR_DB) {
            return Cause.FAINT;
        }
        Profile profile = plan.profile();
        DoublePredicate overlaps = offsetS -> Math.abs(offsetS - lost.offsetS()) < profile.packetSeconds();
        return receiver.losses.stream()
                .filter(found -> found.value().user() == lost.user()
                        && overlaps.test((double) found.value().sample() / profile.basebandRateHz())
                        && indexOf(found.hydrophone()) == lost.hydrophone())
                .map(found -> found.value().cause())
                .findFirst()
                .orElseGet(() -> arrivalsOf(scene.messages())
                                .anyMatch(other -> other.hydrophone() == lost.hydrophone()
                                        && other.user() != lost.user()
                                        && other.snrDb() > lost.snrDb() - HARMLESS_DB
                                        && overlaps.test(other.offsetS()))
                        ? Cause.COLLISION
                        : Cause.UNKNOWN);
    }

    private int indexOf(String hydrophone) {
        return plan.site().hydrophoneIndex(hydrophone).orElseThrow();
    }

    private static Stream<Arrival> arrivalsOf(List<SentMessage> messages) {
        return messages.stream().flatMap(message -> message.packets().stream()).flatMap(List::stream);
    }

    /** Copies, and messages whose values have not changed, have the same bytes. */
    private static <T> Optional<T> nearest(List<T> alike, ToDoubleFunction<T> timeOf, double timeS) {
        return alike.stream().min(Comparator.comparingDouble(one -> Math.abs(timeOf.applyAsDouble(one) - timeS)));
    }
}
