package org.otolith.modem.link;

import java.util.ArrayList;
import java.util.List;

/** One hydrophone's links, as one pass knows them. The fields are open so that they can be stored. */
public final class LinkMemory {
    /** The one that was heard last comes last. */
    public final List<LinkProfile> links = new ArrayList<>();

    /** Not yet learnt, since a segment that is still to come may lie before them. */
    public final List<Sounding> waiting = new ArrayList<>();

    public LinkMemory addAll(LinkMemory other) {
        links.addAll(other.links);
        waiting.addAll(other.waiting);
        return this;
    }
}
