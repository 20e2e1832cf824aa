package org.otolith.engine.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Link;
import org.otolith.schemas.Transmission;

class LinkTotalsTest {
    private static final int LOUD_USER = 9;

    /** The hydrophones h0 and h1 are an array. */
    private final LinkTotals totals = new LinkTotals(Profile.DEFAULT, Fixtures.array(2, Duration.ofMillis(100)));

    private void add(String hydrophone, int user, LinkTally tally) {
        totals.add(new Minute(hydrophone, new Minute.Start("run", 0, null), new TreeMap<>(Map.of(user, tally))));
    }

    private void decode(String hydrophone, int user, int packets, float snrDb) {
        LinkTally tally = new LinkTally();
        for (int i = 0; i < packets; i++) {
            tally.add(new Measurements(0, snrDb, -30, 0, 0, snrDb, FirstPath.UNKNOWN));
        }
        add(hydrophone, user, tally);
    }

    private void lose(String hydrophone, int user, int packets, Cause cause, float speedMps) {
        LinkTally tally = new LinkTally();
        for (int i = 0; i < packets; i++) {
            tally.add(new Finding.Loss(user, 0, cause, OptionalDouble.empty(), speedMps, OptionalInt.of(LOUD_USER)));
        }
        add(hydrophone, user, tally);
    }

    private void deliverByArray(int user, int packets) {
        Transmission transmission = new Transmission();
        transmission.setArray("lake");
        transmission.setUser(user);
        for (int i = 0; i < packets; i++) {
            totals.add(transmission);
        }
    }

    private List<Link> rows() {
        return totals.result(NodeSet.NONE).rows();
    }

    private List<String> summary() {
        return totals.result(NodeSet.NONE).summary();
    }

    @Test
    void aCardFromBeforeAUnitWasReplacedNamesTheEarlierNode() {
        Minute.Start start = new Minute.Start("run", 0, Fixtures.START);
        totals.add(new Minute("pier", start, new TreeMap<>(Map.of(7, new LinkTally()))));
        lose("pier", 7, 5, Cause.MIRRORED, 0);

        LinkTotals.Result result =
                totals.result(new NodeSet(List.of(node("old", null), node("new", Fixtures.START.plusSeconds(3600)))));

        assertThat(result.rows()).map(Link::getNode).containsExactly("old");
        assertThat(result.summary()).singleElement().asString().contains("user 7 (old)");
    }

    private static Node node(String name, @Nullable Instant from) {
        return new Node(7, name, Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, List.of(), null, Node.Sending.ONCE, from);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            COLLISION | 12 | 0    | collision | send less often
            COLLISION | 2  | 0    | faint     | 13 dB under the 15 dB
            FAINT     | 20 | 0    | faint     | at times it falls
            TOO_FAST  | 2  | 3    | too-fast  | closer at 3.0 m/s, or its clock is 2000 ppm fast: give --max-speed 4,
            TOO_FAST  | 12 | -9.6 | too-fast  | 6400 ppm slow: give --max-speed 10,
            TOO_FAST  | 12 | 12   | too-fast  | correct its clock, since --max-speed ends at 10 m/s
            MIRRORED  | 12 | 0    | mirrored  | sign before the sine
            ECHO      | 12 | 0    | echo      | away from walls
            CLIPPING  | 12 | 0    | clipping  | lower the recorder's gain
            UNLISTED  | 12 | 0    | unknown   | add 7, or give --users all
            UNKNOWN   | 12 | 0    | unknown   | check it with inspect
            """)
    void eachCauseHasItsNameAndAdvice(Cause cause, float snrDb, float speedMps, String name, String advice) {
        decode("pier", 7, 10, snrDb);
        lose("pier", 7, 4, cause, speedMps);
        lose("pier", 7, 1, Cause.CLIPPING, 0);

        Link link = rows().get(0);
        assertThat(link)
                .returns(10L, Link::getDecoded)
                .returns(5L, Link::getFailed)
                .returns(name, Link::getCause);
        assertThat(link.getCauses().values().stream().mapToLong(n -> n).sum()).isEqualTo(5);
        assertThat(link.getAdvice()).contains(advice).endsWith(".");
        assertThat(summary()).singleElement().asString().contains("5 of 15", "user 7", advice);
    }

    @Test
    void twoPerCentOfLossHasNoCause() {
        decode("pier", 1, 98, 12);
        lose("pier", 1, 2, Cause.COLLISION, 0);
        assertThat(rows().get(0)).returns(null, Link::getCause).returns(null, Link::getAdvice);
        assertThat(summary()).isEmpty();
        lose("pier", 1, 1, Cause.COLLISION, 0);
        assertThat(rows().get(0).getCause()).isEqualTo("collision");
    }

    @Test
    void aUserThatIsFoundOnlyOnceOrTwiceUnderOtherPacketsIsNotNamed() {
        lose("pier", 1, 2, Cause.COLLISION, 0);
        assertThat(rows().get(0)).returns(2L, Link::getFailed).returns(null, Link::getCause);
        assertThat(summary()).isEmpty();
        lose("pier", 1, 1, Cause.COLLISION, 0);
        assertThat(rows().get(0).getCause()).isEqualTo("collision");
    }

    @Test
    void aLoudNodeIsTurnedDownToWhatItsBestHydrophoneNeeds() {
        decode("pier", LOUD_USER, 50, 32.5f);
        decode("pier", 1, 20, 12);
        lose("pier", 1, 3, Cause.COLLISION, 0);
        assertThat(rows().get(1).getAdvice()).contains("3 packets", "down by 17 dB", "SNR at pier");
        assertThat(rows().get(0).getAdvice()).contains("turn down user 9");

        decode("buoy", LOUD_USER, 50, 36);
        decode("passed-once", LOUD_USER, 1, 50);
        assertThat(summary()).last().asString().contains("User 9", "at pier:", "down by 21 dB", "SNR at buoy");
    }

    @ParameterizedTest
    @CsvSource({"30, 22, 5, COLLISION", "19, 5, 5, COLLISION", "30, 12, 2, COLLISION", "30, 12, 5, TOO_FAST"})
    void aNodeIsNotTurnedDownUnlessItDrownsFarWeakerOnes(float loudDb, float weakDb, int lost, Cause cause) {
        decode("pier", LOUD_USER, 50, loudDb);
        decode("pier", 1, 20, weakDb);
        lose("pier", 1, lost, cause, 3);

        assertThat(rows().get(1).getAdvice()).isNull();
        assertThat(summary()).hasSize(1);
    }

    @Test
    void whatTheArrayDeliversIsNotCalledLost() {
        decode("h0", LOUD_USER, 50, 35);
        decode("h0", 1, 20, 12);
        lose("h0", 1, 10, Cause.COLLISION, 0);
        deliverByArray(1, 28);
        assertThat(summary()).singleElement().asString().contains("at h0: 2 of 30 from user 1.");

        deliverByArray(1, 2);
        assertThat(summary()).isEmpty();
        assertThat(rows().get(0)).returns(10L, Link::getFailed).returns("collision", Link::getCause);
        assertThat(rows().get(0).getAdvice()).startsWith("The array delivers");
    }

    @Test
    void theProfileIsDoubtedOnlyIfNoPacketOfTheLinkDecodes() {
        lose("pier", 1, 5, Cause.UNKNOWN, 0);
        assertThat(rows().get(0).getAdvice()).contains("--profile");

        decode("pier", 1, 2, 20);
        assertThat(rows().get(0).getAdvice()).startsWith("Its other packets decode");
    }

    @Test
    void aSenderThatAnotherHydrophoneHearsWellIsOnlyCounted() {
        decode("far", 1, 1, 2);
        lose("far", 1, 9, Cause.FAINT, 0);
        decode("near", 1, 9, 20);
        assertThat(summary()).singleElement().asString().contains("user 1 failed at far");

        decode("near", 1, 1, 20);
        assertThat(summary()).singleElement().asString().contains("heard well at another: 1.");
        assertThat(rows().get(0).getCause()).isEqualTo("faint");

        lose("loud", 1, 10, Cause.CLIPPING, 0);
        assertThat(summary()).hasSize(2).first().asString().contains("user 1 failed at loud");
    }

    @Test
    void anUnlistedUserThatTheFrontEndNamesIsNotNamedAgain() {
        lose("pier", 700, 3, Cause.UNLISTED, 0);
        totals.omitUnlisted(700);

        assertThat(summary()).isEmpty();
        assertThat(rows().get(0)).returns(null, Link::getSnrDb).returns("unknown", Link::getCause);
    }

    @Test
    void theSummaryIsBoundedAndCountsBursts() {
        for (int user = 1; user <= 100; user++) {
            lose("pier", user, user, Cause.MIRRORED, 0);
            lose("buoy", user, 1, Cause.MIRRORED, 0);
        }
        totals.add(new Finding.Burst(0, true));
        totals.add(new Finding.Burst(1, false));
        totals.add(new Finding.Burst(2, false));

        assertThat(summary()).hasSize(13).first().asString().contains("user 100 failed at pier");
        assertThat(summary().get(10)).contains("user 90: mirrored", "and 80 more");
        assertThat(summary().get(11)).contains("no sender was found: 1.");
        assertThat(summary().get(12)).contains("too many came: 2.");
    }

    @Test
    void aHistogramKeepsItsMedianInBoundedSpace() {
        Histogram histogram = Histogram.ofDecibels();
        for (int i = -100_000; i <= 100_000; i++) {
            histogram.add(7.3 + i / 100.0);
        }
        assertThat(histogram.median()).hasValue(7.3);
        assertThat(histogram.counts).hasSize(2001);
    }
}
