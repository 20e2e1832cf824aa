package org.otolith.console.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.LinkView;
import org.otolith.console.page.MapView;
import org.otolith.console.page.PacketView;
import org.otolith.console.page.Page;
import org.otolith.console.page.PageJson;
import org.otolith.console.page.Tracks;
import org.otolith.engine.driver.PassObserver;
import org.otolith.engine.link.LinkAdvice;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.site.Site;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.track.Inspector;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Link;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Transmission;

/** Collects data while the receiver runs, and writes the report. Its memory and the page's size are bounded. */
public final class Report implements PassObserver {
    /** The plots get what the rest leaves of this. */
    private static final int MAX_PAGE_BYTES = 19_000_000;

    /** Over all hydrophones. An hour of one gets columns of 43 ms, so that single packets still show. */
    private static final int MAX_COLUMNS = 90_000;

    /** The table of senders shows this many links, the worst first. */
    private static final int MAX_LINKS = 2_000;

    /** On the map, over all nodes. They take about 1 MB. */
    private static final int MAX_POSITIONS = 60_000;

    private static final int MAX_POSITIONS_EACH = 20_000;

    /** A failure is what a reader looks for, so its plots are the likelier to be kept. */
    private static final int FAILURE_WEIGHT = 8;

    /** The cause of a candidate that is an echo of a decoded packet, so that nothing was lost. */
    private static final String LATE_COPY = "late-copy";

    private final ReceiverSettings settings;
    private final Profile profile;
    private final Fft fft = Kernels.best().fft(Spectrogram.FRAME_SAMPLES);
    private final Inspector inspector;
    private final Map<String, HydrophoneView> hydrophones = new LinkedHashMap<>();
    private final PacketTable table;
    private final KeptPlots keptPlots = new KeptPlots(MAX_PAGE_BYTES);
    private final Tracks tracks = new Tracks(Tracks.Overflow.THIN, MAX_POSITIONS, MAX_POSITIONS_EACH);
    private Optional<Site> site = Optional.empty();
    private long positions;
    private List<LinkView> links = List.of();
    private int linkCount;
    private long bursts;
    private String firstFile = "";
    private long columns;

    private static final class HydrophoneView {
        final HydrophoneTimeline timeline;
        final PendingPlots pending;

        /** These are listed when the residual comes, because only then is their place on the timeline known. */
        final List<Tagged<Candidate>> failures = new ArrayList<>();

        /** These wait for the next chunk, which may begin their stretch. */
        final List<NotchedTone> tones = new ArrayList<>();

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
            double plotLimitMps,
            Summary summary,
            Map<PacketView.Outcome, Long> counts,
            long bursts,
            List<LinkView> links,
            int linkCount,
            long positions,
            @Nullable String map,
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
        table = new PacketTable(profile);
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
        hydrophone.tones.forEach(tone -> timeline.markTone(tone, profile.carrierHz()));
        hydrophone.tones.clear();
        columns -= timeline.before.columns();
        timeline.add(chunk.value().samples());
        columns += timeline.before.columns();
        while (columns > MAX_COLUMNS + hydrophones.size()) {
            coarsenLongest();
        }
    }

    @Override
    public void notched(String hydrophone, NotchedTone tone) {
        hydrophone(hydrophone).tones.add(tone);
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
    public void decoded(Tagged<SegmentResult> result) {
        result.value().regenerated().forEach(hydrophone(result.hydrophone()).pending::subtracted);
    }

    @Override
    public void undecoded(Tagged<Candidate> candidate) {
        hydrophone(candidate.hydrophone()).failures.add(candidate);
    }

    public void add(Packet packet) {
        HydrophoneView hydrophone = hydrophone(packet.getHydrophone());
        table.add(row(PacketView.of(packet), packet.getFile(), packet.getFileOffsetS(), null))
                .ifPresent(number -> hydrophone.pending.addDecoded(number, packet));
    }

    public void add(Transmission transmission) {
        PacketView.of(transmission).forEach(packet -> table.addFromArray(row(packet, null, null, null)));
    }

    /** Gives the page a map of this site, even if no message gets a position. */
    public void mapSite(Site surveyed) {
        site = Optional.of(surveyed);
    }

    public void add(Position position) {
        positions++;
        tracks.add(position);
    }

    @Override
    public void found(Tagged<Finding> finding) {
        if (finding.value() instanceof Finding.Loss loss) {
            addLoss(finding.tag(), hydrophone(finding.hydrophone()), loss);
        } else if (finding.value() instanceof Finding.Echo echo) {
            table.nameCause(failedRow(finding.tag(), new Candidate(echo.user(), echo.sample(), 0, 0), null, LATE_COPY));
        } else {
            bursts++;
        }
    }

    /** A loss that only the wide search found was never a candidate, so it gets a row of its own. */
    private void addLoss(Tag tag, HydrophoneView hydrophone, Finding.Loss loss) {
        Candidate pilot = new Candidate(loss.user(), loss.sample(), (float) profile.dopplerHz(loss.speedMps()), 0);
        Double snrDb = loss.snrDb().isPresent() ? PageJson.round(loss.snrDb().getAsDouble(), 1) : null;
        String cause = loss.cause() == Cause.UNLISTED ? "unlisted" : LinkAdvice.nameOf(loss.cause());
        PacketRow row = failedRow(tag, pilot, snrDb, cause);
        if (!table.explain(row)) {
            OptionalInt number = table.add(row);
            // A span has room only for the speeds that the receiver can be set to.
            if (number.isPresent() && Math.abs(loss.speedMps()) <= ReceiverSettings.MAX_SPEED_LIMIT_MPS) {
                hydrophone.pending.drawLate(number.getAsInt(), pilot, this::draw);
            }
        }
    }

    @Override
    public void links(List<Link> rows) {
        linkCount = rows.size();
        links = rows.stream()
                .map(LinkView::of)
                .sorted(LinkView.WORST_FIRST)
                .limit(MAX_LINKS)
                .toList();
    }

    private PacketRow failedRow(Tag tag, Candidate candidate, @Nullable Double snrDb, @Nullable String cause) {
        double offsetS = (double) candidate.sample() / profile.basebandRateHz();
        Origin origin = tag.timeline().at(offsetS);
        Origin.Source source = origin.source();
        PacketView failed = new PacketView(
                origin.hydrophone(),
                candidate.user(),
                PacketView.Outcome.FAILED,
                PageJson.seconds(origin.timeAt(offsetS)),
                PageJson.round(offsetS, 4),
                null,
                snrDb,
                PageJson.round(profile.speedMps(candidate.dopplerHz()), 2));
        return source == null
                ? row(failed, null, null, cause)
                : row(failed, source.file(), offsetS - source.startS(), cause);
    }

    private PacketRow row(
            PacketView packet, @Nullable String file, @Nullable Double fileOffsetS, @Nullable String cause) {
        return new PacketRow(
                hydrophone(packet.hydrophone()).timeline.place(packet),
                file,
                fileOffsetS == null ? null : PageJson.round(fileOffsetS, 4),
                packet,
                cause);
    }

    @Override
    public void after(Tagged<BasebandChunk> chunk) {
        HydrophoneView hydrophone = hydrophone(chunk.hydrophone());
        for (Tagged<Candidate> failure : hydrophone.failures) {
            table.add(failedRow(failure.tag(), failure.value(), null, null))
                    .ifPresent(number -> hydrophone.pending.addFailed(number, failure.value()));
        }
        hydrophone.failures.clear();
        hydrophone.timeline.after.add(chunk.value().samples());
        hydrophone.pending.advance(chunk.value(), this::draw);
    }

    private void draw(PendingPlots.Pending listed, ComplexArray span) {
        DecodedPacket packet = listed.packet();
        keptPlots.offer(
                listed.number(),
                packet == null ? FAILURE_WEIGHT : 1,
                () -> Plots.of(
                        inspector.inspect(listed.candidate(), packet == null ? null : packet.payload(), span),
                        profile));
    }

    public byte[] render(Summary summary) {
        List<HydrophoneTimeline.Picture> pictures = hydrophones.values().stream()
                .map(hydrophone -> hydrophone.timeline.picture())
                .toList();
        String rows = Compression.ofJson(table.rows());
        String map = site.isEmpty() && positions == 0 ? null : Compression.ofJson(MapView.of(site, tracks.all()));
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
                ReceiverSettings.MAX_SPEED_LIMIT_MPS,
                summary,
                table.counts(),
                bursts,
                links,
                linkCount,
                positions,
                map,
                band,
                pictures,
                rows,
                Plots.Layout.of(profile),
                plots));
        keptPlots.shrinkTo(MAX_PAGE_BYTES - page.apply(Map.of()).length);
        return page.apply(keptPlots.byNumber());
    }
}
