package org.otolith.engine.link;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Link;

/** Converts links' counts into the records for the links topic, each with its cause and advice. */
public record LinkRecords(Profile profile, NodeSet nodes) {
    /** One for each user. The advice on power knows only this hydrophone and this minute. */
    public List<Link> of(Minute minute) {
        List<LinkCounts> links = minute.tallies().entrySet().stream()
                .map(user -> new LinkCounts(minute.hydrophone(), user.getKey(), minute.start(), user.getValue(), 0))
                .toList();
        return of(links, PowerCut.among(links));
    }

    List<Link> of(List<LinkCounts> links, List<PowerCut> cuts) {
        return links.stream().map(link -> toRecord(link, cuts)).toList();
    }

    private Link toRecord(LinkCounts link, List<PowerCut> cuts) {
        LinkTally tally = link.tally();
        Map<String, Long> causes = new TreeMap<>();
        tally.failures.forEach((cause, count) -> causes.merge(LinkAdvice.nameOf(cause), count, Long::sum));
        OptionalDouble snrDb = link.snrDb();
        return new Link(
                link.hydrophone(),
                link.user(),
                nodes.at(link.user(), link.start().time())
                        .or(() -> nodes.of(link.user()))
                        .map(Node::name)
                        .orElse(null),
                link.start().time(),
                link.start().run(),
                link.start().offsetS(),
                tally.decoded,
                tally.failed(),
                snrDb.isPresent() ? (float) snrDb.getAsDouble() : null,
                (float) tally.speedsMps.median().orElseThrow(),
                tally.cause().map(LinkAdvice::nameOf).orElse(null),
                causes,
                advice(link, cuts).map(LinkAdvice::sentence).orElse(null));
    }

    private Optional<String> advice(LinkCounts link, List<PowerCut> cuts) {
        Optional<Cause> problem = link.problem();
        Stream<String> onPower = cuts.stream()
                .filter(cut -> cut.user() == link.user() && cut.hydrophone().equals(link.hydrophone()))
                .map(LinkAdvice::of);
        return Stream.concat(problem.map(cause -> onCause(cause, link, cuts)).stream(), onPower)
                .reduce((first, second) -> first + "; also, " + second)
                .or(() -> link.tally().cause().map(cause -> LinkAdvice.FOR_ARRAYS));
    }

    /** Where most of a link's collisions are with nodes that are too loud, turning those down helps most. */
    private String onCause(Cause cause, LinkCounts link, List<PowerCut> cuts) {
        List<PowerCut> louder =
                cuts.stream().filter(cut -> cut.lossesOf(link) > 0).toList();
        long underLouder = louder.stream().mapToLong(cut -> cut.lossesOf(link)).sum();
        return cause == Cause.COLLISION && 2 * underLouder > link.tally().failed()
                ? LinkAdvice.toTurnDown(louder)
                : LinkAdvice.of(cause, link, profile);
    }
}
