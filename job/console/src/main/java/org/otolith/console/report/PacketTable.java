package org.otolith.console.report;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.otolith.console.page.PacketView.Outcome;
import org.otolith.modem.waveform.Profile;

/**
 * The rows of the report's table, up to a limit, and the counts of all. A failed candidate's row can change later, when
 * its cause is found or an array decodes it.
 */
final class PacketTable {
    /** With the default payload. An hour at 300 % load has a little fewer. */
    private static final int MAX_ROWS = 120_000;

    /** Causes and an array's packets come within seconds of a failure, so the latest failures hold it. */
    private static final int MAX_RECENT = 2_000;

    private final int maxRows;
    private final double packetS;
    private final List<PacketRow> rows = new ArrayList<>();
    private final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);

    /** What a hydrophone did not decode alone, the newest first. It includes rows that the table had no room for. */
    private final Deque<Recent> recent = new ArrayDeque<>();

    private static final class Recent {
        final OptionalInt number;
        PacketRow row;

        Recent(OptionalInt number, PacketRow row) {
            this.number = number;
            this.row = row;
        }

        boolean hasFailed() {
            return row.packet().fate() == Outcome.FAILED;
        }
    }

    PacketTable(Profile profile) {
        maxRows = Math.min(MAX_ROWS, MAX_ROWS * Profile.DEFAULT.payloadBytes() / profile.payloadBytes());
        packetS = profile.packetSeconds();
    }

    List<PacketRow> rows() {
        return rows;
    }

    Map<Outcome, Long> counts() {
        return counts;
    }

    /** Returns the row's number, if there is room for it. */
    OptionalInt add(PacketRow row) {
        Outcome fate = row.packet().fate();
        counts.merge(fate, 1L, Long::sum);
        OptionalInt number = rows.size() < maxRows ? OptionalInt.of(rows.size()) : OptionalInt.empty();
        if (number.isPresent()) {
            rows.add(row);
        }
        if (fate == Outcome.FAILED || fate == Outcome.ARRAY) {
            recent.addFirst(new Recent(number, row));
            if (recent.size() > MAX_RECENT) {
                recent.removeLast();
            }
        }
        return number;
    }

    /** What only the array decoded takes the place of the failure that it was, and keeps its plots. */
    void addFromArray(PacketRow row) {
        Optional<Recent> failure =
                matches(row).stream().filter(Recent::hasFailed).findFirst();
        if (failure.isEmpty()) {
            add(row);
            return;
        }
        PacketRow was = failure.get().row;
        replace(failure.get(), new PacketRow(was.atS(), was.file(), was.fileOffsetS(), row.packet(), null));
        counts.merge(Outcome.FAILED, -1L, Long::sum);
        counts.merge(Outcome.ARRAY, 1L, Long::sum);
    }

    /** Gives a lost packet's cause, SNR and speed to its candidates. Returns false if the table has no row for it. */
    boolean explain(PacketRow loss) {
        List<Recent> matches = matches(loss);
        matches.stream().filter(Recent::hasFailed).forEach(failure -> replace(failure, loss));
        return !matches.isEmpty();
    }

    /** Gives only the cause to the candidates at this row's place. */
    void nameCause(PacketRow found) {
        for (Recent match : matches(found)) {
            PacketRow was = match.row;
            if (match.hasFailed()) {
                replace(match, new PacketRow(was.atS(), was.file(), was.fileOffsetS(), was.packet(), found.cause()));
            }
        }
    }

    private List<Recent> matches(PacketRow row) {
        return recent.stream()
                .filter(other -> other.row.packet().user() == row.packet().user()
                        && Math.abs(other.row.atS() - row.atS()) < packetS / 2
                        && other.row.packet().hydrophone().equals(row.packet().hydrophone()))
                .toList();
    }

    private void replace(Recent old, PacketRow row) {
        old.row = row;
        old.number.ifPresent(number -> rows.set(number, row));
    }
}
