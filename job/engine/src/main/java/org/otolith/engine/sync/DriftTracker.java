package org.otolith.engine.sync;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.otolith.modem.array.TimeRange;

/**
 * Follows an offset from the first matches to both ends of the time that two recorders share. At each visit it decodes
 * the same short period of both. The steps grow as the drift becomes better known.
 */
final class DriftTracker {
    /** The visits over a long recording. More follow a clock's wander more closely. */
    static final int VISITS = 16;

    /** In a step of this length, the largest drift moves the offset by less than the travel times do. */
    private static final double FIRST_STEP_S = 3600;

    /** A step is at most this many times the span that is matched. */
    private static final int GROWTH = 4;

    /** Long enough for a beacon that sends every ten seconds. */
    private static final double MIN_VISIT_S = 12;

    private static final double MAX_VISIT_S = 7200;

    /** A visit is made twice as long until it has this many matches. */
    private static final int VISIT_MATCHES = 5;

    /** How often. More finds packets in a quiet period, and decodes more where there are none. */
    private static final int MAX_DOUBLINGS = 3;

    private final Source known;
    private final Source own;
    private final double visitS;
    private final Alignment alignment;
    private boolean holds = true;

    private DriftTracker(Source known, Source own, Alignment first) {
        this.known = known;
        this.own = own;
        alignment = first;
        double spacingS = Math.max(known.packetSpacingS(), own.packetSpacingS());
        visitS = Math.min(MAX_VISIT_S, Math.max(MIN_VISIT_S, 2 * VISIT_MATCHES * spacingS));
    }

    /** Returns false if at some visit both recorders heard the same senders, and yet nothing matched. */
    static boolean follow(Source known, Source own, Alignment first) throws IOException {
        DriftTracker tracker = new DriftTracker(known, own, first);
        tracker.walk(first.span().toMicros(), 1);
        tracker.walk(first.span().fromMicros(), -1);
        // A card's ends may lie outside the shared time only because its clock was set. Files of packets would show it.
        if (!known.isRecording() || !own.isRecording()) {
            for (Source source : List.of(known, own)) {
                source.decode(List.of(
                        source.excerptAt(source.span().fromMicros(), tracker.visitS),
                        source.excerptAt(source.span().toMicros(), tracker.visitS)));
            }
        }
        return tracker.holds;
    }

    private void walk(long fromMicros, int direction) throws IOException {
        long micros = fromMicros;
        boolean atEnd = known.isComplete() && own.isComplete();
        while (!atEnd) {
            TimeRange shared = shared();
            long endMicros = direction > 0 ? shared.toMicros() : shared.fromMicros();
            double spacingS = (shared.toMicros() - shared.fromMicros()) / 1e6 / VISITS;
            // The visits that found nothing count too, or a long silence would take very many steps.
            double doneS = Math.max(alignment.spanS(), Math.abs(micros - fromMicros) / 1e6);
            micros += direction * Math.round(1e6 * Math.max(FIRST_STEP_S, Math.min(spacingS, GROWTH * doneS)));
            atEnd = direction * (micros - endMicros) >= 0;
            visit(atEnd ? endMicros : micros);
        }
    }

    /** The time that both recorders cover, by the own clock. */
    private TimeRange shared() {
        return new TimeRange(
                Math.max(own.span().fromMicros(), ownMicros(known.span().fromMicros())),
                Math.min(own.span().toMicros(), ownMicros(known.span().toMicros())));
    }

    private long ownMicros(long knownMicros) {
        long micros = alignment.span().fromMicros();
        // The second step takes out the drift that the first has left.
        for (int i = 0; i < 2; i++) {
            micros += knownMicros - alignment.knownMicros(micros);
        }
        return micros;
    }

    private void visit(long micros) throws IOException {
        for (int doublings = 0; doublings <= MAX_DOUBLINGS; doublings++) {
            TimeRange shared = shared();
            double lengthS = visitS * (1 << doublings);
            long halfMicros = Math.round(5e5 * lengthS);
            long middle = Math.max(shared.fromMicros() + halfMicros, Math.min(shared.toMicros() - halfMicros, micros));
            // Either recorder may be off at that moment, if it records only part of each hour.
            long knownFrom =
                    known.excerptAt(alignment.knownMicros(middle), lengthS).fromMicros();
            TimeRange excerpt = own.excerptAt(ownMicros(knownFrom) + halfMicros, lengthS);
            long slackMicros = Math.round(1e6 * Math.min(MAX_VISIT_S, alignment.slackS(excerpt.fromMicros())));
            own.decode(List.of(excerpt));
            TimeRange knownExcerpt = new TimeRange(
                    alignment.knownMicros(excerpt.fromMicros()) - slackMicros,
                    alignment.knownMicros(excerpt.toMicros()) + slackMicros);
            known.decode(List.of(knownExcerpt));
            List<Heard> heard = own.log.in(excerpt);
            alignment.extend(heard);
            long found = alignment.matches().stream()
                    .filter(match -> excerpt.contains(match.own().micros()))
                    .count();
            if (found >= VISIT_MATCHES) {
                return;
            } else if (found == 0 && shouldHaveMatched(heard) && shouldHaveMatched(known.log.in(knownExcerpt))) {
                holds &= doublings < MAX_DOUBLINGS;
            }
        }
    }

    /** Whether there are many packets of senders that have matched at other times. */
    private boolean shouldHaveMatched(List<Heard> packets) {
        Set<Integer> users =
                alignment.sureMatches().map(match -> match.own().user()).collect(Collectors.toSet());
        return packets.stream().filter(packet -> users.contains(packet.user())).count() >= 2 * VISIT_MATCHES;
    }
}
