package org.otolith.console.page;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;
import org.otolith.schemas.Link;

/** One user at one hydrophone, as the pages show it. The fields mean what they do in a {@link Link}. */
public record LinkView(
        String hydrophone,
        int user,
        @Nullable String node,
        long decoded,
        long failed,
        @Nullable Double snrDb,
        double speedMps,
        @Nullable String cause,
        @Nullable String advice) {
    /** Links with a cause, by their failures, then those with advice, then the rest by user and hydrophone. */
    public static final Comparator<LinkView> WORST_FIRST = Comparator.<LinkView>comparingLong(
                    link -> link.cause == null ? 0 : -link.failed)
            .thenComparing(link -> link.advice == null)
            .thenComparingInt(LinkView::user)
            .thenComparing(LinkView::hydrophone);

    public static LinkView of(Link link) {
        Float snrDb = link.getSnrDb();
        return new LinkView(
                link.getHydrophone(),
                link.getUser(),
                link.getNode(),
                link.getDecoded(),
                link.getFailed(),
                snrDb == null ? null : PageJson.round(snrDb, 1),
                PageJson.round(link.getSpeedMps(), 2),
                link.getCause(),
                link.getAdvice());
    }
}
