package org.otolith.console.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PacketView;
import org.otolith.console.page.Page;
import org.otolith.console.page.PageJson;
import org.otolith.engine.driver.PassObserver;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.track.Inspector;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/** Collects data while the receiver runs, and writes the report. Its memory and the page's size are bounded. */
public final class Report implements PassObserver {
    /** The plots get what the rest leaves of this. */
    private static final int MAX_PAGE_BYTES = 19_000_000;

    /** Over all hydrophones. An hour of one gets columns of 43 ms, so that single packets still show. */
    private static final int MAX_COLUMNS = 90_000;

    /** With the default payload. An hour at 300 % load has a little fewer. */
    private static final int MAX_LISTINGS = 120_000;

    /** A failure is what a reader looks for, so its plots are the likelier to be kept. */
    private static final int FAILURE_WEIGHT = 8;

    /** An array decodes within seconds of a failure, so the latest listings hold it. */
    private static final int ARRAY_LOOKBACK = 2_000;

    private final ReceiverSettings settings;
    private final Profile profile;
    private final Fft fft = Kernels.best().fft(Spectrogram.FRAME_SAMPLES);
    private final Inspector inspector;
    private final Map<String, HydrophoneView> hydrophones = new LinkedHashMap<>();
    private final List<PacketRow> listings = new ArrayList<>();
    private final KeptPlots keptPlots = new KeptPlots(MAX_PAGE_BYTES);
    private final Map<PacketView.Outcome, Long> counts = new EnumMap<>(PacketView.Outcome.class);
    private String firstFile = "";
    private long columns;

    private static final class HydrophoneView {
        final HydrophoneTimeline timeline;
        final PendingPlots pending;

        /** These are listed when the residual comes, because only then is their place on the timeline known. */
        final List<Tagged<Candidate>> failures = new ArrayList<>();

        OptionalLong stretch = OptionalLong.empty();

        HydrophoneView(HydrophoneTimeline timeline, PendingPlots pending) {
            this.timeline = timeline;
            this.pending = pending;
        }
    }

    private record BandLayout(double carrierHz, double binHz, int bins, int floorDb, double packetS) {}

    private record Content(
            String firstFile,
            String receiver,
            List<Integer> users,
            double maxSpeedMps,
            Summary summary,
            Map<PacketView.Outcome, Long> counts,
            BandLayout band,
            List<HydrophoneTimeline.Picture> hydrophones,
            String listings,
            Plots.Layout layout,
            Map<Integer, Plots> plots) {}

    /** How many files {@code decode} read, their total length, and the warnings and advice that it printed. */
    public record Summary(int files, double recordedS, List<String> remarks) {}

    public Report(ReceiverSettings settings) {
        this.settings = settings;
        profile = settings.profile();
        inspector = new Inspector(profile, Kernels.best());
    }

    private HydrophoneView hydrophone(String name) {
        return hydrophones.computeIfAbsent(
                name,
                key -> new HydrophoneView(
                        new HydrophoneTimeline(key, fft, profile.basebandRateHz()),
                        new PendingPlots(Geometry.of(profile))));
    }

    @Override
    public void before(Tagged<BasebandChunk> chunk) {
        HydrophoneView hydrophone = hydrophone(chunk.hydrophone());
        Origin.Source source = chunk.tag().timeline().at(0).source();
        firstFile = firstFile.isEmpty() && source != null ? source.file() : firstFile;
        HydrophoneTimeline timeline = hydrophone.timeline;
        if (!hydrophone.stretch.equals(OptionalLong.of(chunk.tag().stretch()))) {
            hydrophone.stretch = OptionalLong.of(chunk.tag().stretch());
            timeline.beginStretch(
                    chunk.value().start(), chunk.tag().timeline().latest().start());
        }
        columns -= timeline.before.columns();
        timeline.add(chunk.value().samples());
        columns += timeline.before.columns();
        while (columns > MAX_COLUMNS + hydrophones.size()) {
            coarsenLongest();
        }
    }

    private void coarsenLongest() {
        HydrophoneTimeline longest = hydrophones.values().stream()
                .map(hydrophone -> hydrophone.timeline)
                .max(Comparator.comparingInt(timeline -> timeline.before.columns()))
                .orElseThrow();
        columns -= longest.before.columns();
        longest.before.coarsen();
        longest.after.coarsen();
        columns += longest.before.columns();
    }

    @Override
    public void decoded(Tagged<SegmentResult> result, boolean lastPass) {
        HydrophoneView hydrophone = hydrophone(result.hydrophone());
        result.value().regenerated().forEach(hydrophone.pending::subtracted);
        if (lastPass) {
            for (Candidate candidate : result.value().failed()) {
                hydrophone.failures.add(new Tagged<>(result.tag(), candidate));
            }
        }
    }

    public void add(Packet packet) {
        HydrophoneView hydrophone = hydrophone(packet.getHydrophone());
        list(hydrophone, PacketView.of(packet), packet.getFile(), packet.getFileOffsetS())
                .ifPresent(number -> hydrophone.pending.addDecoded(number, packet));
    }

    private void addFailure(Tagged<Candidate> failure) {
        Candidate candidate = failure.value();
        double offsetS = (double) candidate.sample() / profile.basebandRateHz();
        Origin origin = failure.tag().timeline().at(offsetS);
        Origin.Source source = origin.source();
        PacketView failed = new PacketView(
                origin.hydrophone(),
                candidate.user(),
                PacketView.Outcome.FAILED,
                PageJson.seconds(origin.timeAt(offsetS)),
                PageJson.round(offsetS, 4),
                null,
                null,
                PageJson.round(profile.speedMps(candidate.dopplerHz()), 2));
        HydrophoneView hydrophone = hydrophone(origin.hydrophone());
        list(
                        hydrophone,
                        failed,
                        source == null ? null : source.file(),
                        source == null ? null : offsetS - source.startS())
                .ifPresent(number -> hydrophone.pending.addFailed(number, candidate));
    }

    /** What only the array decoded takes the place of the failure that it was, and keeps its plots. */
    public void add(Transmission transmission) {
        for (PacketView packet : PacketView.of(transmission)) {
            double atS = hydrophone(packet.hydrophone()).timeline.place(packet);
            OptionalInt failure = IntStream.range(Math.max(0, listings.size() - ARRAY_LOOKBACK), listings.size())
                    .filter(number -> isFailureOf(listings.get(number).packet(), packet)
                            && Math.abs(listings.get(number).atS() - atS) < profile.packetSeconds() / 2)
                    .max();
            if (failure.isPresent()) {
                PacketRow was = listings.get(failure.getAsInt());
                listings.set(failure.getAsInt(), new PacketRow(was.atS(), was.file(), was.fileOffsetS(), packet));
                counts.merge(PacketView.Outcome.FAILED, -1L, Long::sum);
                counts.merge(packet.fate(), 1L, Long::sum);
            } else {
                list(hydrophone(packet.hydrophone()), packet, null, null);
            }
        }
    }

    private static boolean isFailureOf(PacketView listed, PacketView packet) {
        return listed.fate() == PacketView.Outcome.FAILED
                && listed.user() == packet.user()
                && listed.hydrophone().equals(packet.hydrophone());
    }

    /** Returns the listing's number, if there is room for it. */
    private OptionalInt list(
            HydrophoneView hydrophone, PacketView packet, @Nullable String file, @Nullable Double fileOffsetS) {
        counts.merge(packet.fate(), 1L, Long::sum);
        if (listings.size()
                >= Math.min(MAX_LISTINGS, MAX_LISTINGS * Profile.DEFAULT.payloadBytes() / profile.payloadBytes())) {
            return OptionalInt.empty();
        }
        listings.add(new PacketRow(
                hydrophone.timeline.place(packet),
                file,
                fileOffsetS == null ? null : PageJson.round(fileOffsetS, 4),
                packet));
        return OptionalInt.of(listings.size() - 1);
    }

    @Override
    public void after(Tagged<BasebandChunk> chunk) {
        HydrophoneView hydrophone = hydrophone(chunk.hydrophone());
        hydrophone.failures.forEach(this::addFailure);
        hydrophone.failures.clear();
        hydrophone.timeline.after.add(chunk.value().samples());
        hydrophone.pending.advance(chunk.value(), (listed, span) -> {
            DecodedPacket packet = listed.packet();
            keptPlots.offer(
                    listed.number(),
                    packet == null ? FAILURE_WEIGHT : 1,
                    () -> Plots.of(
                            inspector.inspect(listed.candidate(), packet == null ? null : packet.payload(), span),
                            profile));
        });
    }

    public byte[] render(Summary summary) {
        List<HydrophoneTimeline.Picture> pictures = hydrophones.values().stream()
                .map(hydrophone -> hydrophone.timeline.picture())
                .toList();
        String table = Compression.ofJson(listings);
        BandLayout band = new BandLayout(
                profile.carrierHz(),
                (double) profile.basebandRateHz() / Spectrogram.FRAME_SAMPLES,
                Spectrogram.BINS,
                Spectrogram.FLOOR_DB,
                profile.packetSeconds());
        Function<Map<Integer, Plots>, byte[]> page = plots -> Page.REPORT.render(new Content(
                firstFile,
                settings.kind().name().toLowerCase(Locale.ROOT),
                settings.users(),
                settings.maxSpeedMps(),
                summary,
                counts,
                band,
                pictures,
                table,
                Plots.Layout.of(profile),
                plots));
        keptPlots.shrinkTo(MAX_PAGE_BYTES - page.apply(Map.of()).length);
        return page.apply(keptPlots.byNumber());
    }
}
