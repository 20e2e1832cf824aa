package org.otolith.console.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.otolith.console.page.PacketView;
import org.otolith.console.page.PacketView.Outcome;
import org.otolith.modem.waveform.Profile;

class PacketTableTest {
    private final PacketTable table = new PacketTable(Profile.DEFAULT);

    private static PacketRow row(String hydrophone, int user, double atS, Outcome fate, String cause) {
        return new PacketRow(atS, null, null, new PacketView(hydrophone, user, fate, null, atS, null, null, 0), cause);
    }

    @Test
    void aCauseGoesOnlyToTheCandidateOfItsUserTimeAndHydrophone() {
        table.add(row("pier", 7, 1, Outcome.FAILED, null));
        table.add(row("buoy", 7, 1, Outcome.FAILED, null));
        table.add(row("pier", 8, 1, Outcome.FAILED, null));
        table.add(row("pier", 7, 1.1, Outcome.FAILED, null));

        assertThat(table.explain(row("pier", 7, 1.01, Outcome.FAILED, "faint"))).isTrue();
        assertThat(table.explain(row("pier", 7, 2, Outcome.FAILED, "faint"))).isFalse();
        table.nameCause(row("pier", 8, 1, Outcome.FAILED, "late-copy"));
        assertThat(table.rows()).extracting(PacketRow::cause).containsExactly("faint", null, "late-copy", null);
    }

    @Test
    void whatTheArrayDecodedIsNoFailureWhicheverComesFirst() {
        table.add(row("pier", 7, 1, Outcome.FAILED, null));
        table.explain(row("pier", 7, 1, Outcome.FAILED, "faint"));
        table.addFromArray(row("pier", 7, 1, Outcome.ARRAY, null));
        table.addFromArray(row("pier", 7, 2, Outcome.ARRAY, null));

        assertThat(table.explain(row("pier", 7, 2, Outcome.FAILED, "faint"))).isTrue();
        assertThat(table.rows()).extracting(PacketRow::cause).containsExactly(null, null);
        assertThat(table.counts()).containsEntry(Outcome.FAILED, 0L).containsEntry(Outcome.ARRAY, 2L);
    }

    @Test
    void aFullTableStillCountsALossOnce() {
        while (table.add(row("pier", 1, 0, Outcome.DECODED, null)).isPresent()) {
            assertThat(table.rows().size()).isLessThanOrEqualTo(120_000);
        }
        table.add(row("pier", 7, 1, Outcome.FAILED, null));
        assertThat(table.explain(row("pier", 7, 1, Outcome.FAILED, "faint"))).isTrue();
        assertThat(table.counts()).containsEntry(Outcome.FAILED, 1L);
    }
}
