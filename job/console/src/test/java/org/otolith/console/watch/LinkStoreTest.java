package org.otolith.console.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.otolith.console.NodeRecords.link;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.otolith.console.page.LinkView;
import org.otolith.schemas.Link;

class LinkStoreTest {
    private final LinkStore store = new LinkStore();

    private void add(Link link) {
        store.add(link, Instant.EPOCH);
    }

    private List<LinkView> links(int user) {
        return store.of(user).stream().map(LinkHistory.Row::link).toList();
    }

    @Test
    void aLinkAddsUpItsMinutesAndTheWorstComesFirst() {
        add(link(7, "buoy", 99, 0, 20f, null));
        add(link(7, "buoy", 0, 1, null, "collision"));
        add(link(7, "pier", 10, 10, 2f, "faint"));
        add(link(7, "pier", 2, 1, 9f, "collision"));
        add(link(7, "pier", 2, 1, 8f, "collision"));
        add(link(8, "pier", 0, 1, null, "collision"));

        assertThat(links(7))
                .containsExactly(
                        new LinkView("pier", 7, null, 14, 12, 2.0, 0.25, "faint", "Advice for faint."),
                        new LinkView("buoy", 7, null, 99, 1, 20.0, 0.25, null, null));
        assertThat(links(8)).singleElement().extracting(LinkView::snrDb).isNull();
    }

    @Test
    void aMendedFaultLeavesWithItsRecords() {
        add(link(7, "pier", 0, 60, 20f, "too-fast"));
        for (int minute = 1; minute < LinkStore.MAX_RECORDS_EACH; minute++) {
            add(link(7, "pier", 1, 0, 20f, null));
        }
        assertThat(links(7).get(0).cause()).isEqualTo("too-fast");
        add(link(7, "pier", 1, 0, 20f, null));
        assertThat(links(7).get(0).failed()).isZero();
    }

    @Test
    void linksAndRecordsAreBounded() {
        add(link(1, "stale", 1, 0, 9f, null));
        for (int n = 0; n < LinkStore.MAX_LINKS; n++) {
            for (int minute = 0; minute < 8; minute++) {
                add(link(2, "h" + n, 1, 0, 9f, null));
            }
            add(link(3, "busy", 1, 0, 9f, null));
        }
        assertThat(links(1)).isEmpty();
        assertThat(links(2)).hasSize(LinkStore.MAX_LINKS - 1);
        assertThat(links(2).stream().mapToLong(LinkView::decoded).sum()
                        + links(3).get(0).decoded())
                .isEqualTo(LinkStore.MAX_RECORDS);
    }

    @Test
    void aRecordThatTheJobCannotHaveWrittenIsRefused() {
        Link wordy = link(7, "pier", 1, 0, 9f, null);
        wordy.setAdvice("x".repeat(1001));
        for (Link bad : List.of(
                wordy,
                link(0, "pier", 1, 0, 9f, null),
                link(7, "x".repeat(201), 1, 0, 9f, null),
                link(7, "pier", -1, 0, 9f, null),
                link(7, "pier", 1, Long.MAX_VALUE, 9f, null),
                link(7, "pier", 1, 0, Float.NaN, null))) {
            assertThatIllegalArgumentException().isThrownBy(() -> add(bad));
        }
        assertThat(links(7)).isEmpty();
    }
}
