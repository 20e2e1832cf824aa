package org.otolith.engine.pass;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.link.LinkProfile;

/** One pass's link memory between a hydrophone's stretches. The fields are public for the serializer. */
public final class KeptLinks {
    /** From the last stretch that ended with {@link Tag#keepsLinks}. */
    public List<LinkProfile> links = List.of();

    /** Null except while a section's end, or a flush, is passing through. */
    public @Nullable Temporary temporary;

    /**
     * The links of a stretch that ended without {@link Tag#keepsLinks}. Blocks may have been waiting behind a long gap,
     * so the same section and flush may have more stretches. Only those get these links.
     */
    public record Temporary(long section, OptionalLong flush, List<LinkProfile> links) {}

    /** What a stretch starts with. */
    List<LinkProfile> forStretch(Tag tag) {
        return temporary != null
                        && !tag.keepsLinks()
                        && temporary.section == tag.section()
                        && temporary.flush.equals(tag.key().flush())
                ? temporary.links
                : links;
    }

    void stretchEnded(Tag tag, List<LinkProfile> learnt) {
        if (tag.keepsLinks()) {
            links = List.copyOf(learnt);
        } else if (!learnt.isEmpty()) {
            temporary = new Temporary(tag.section(), tag.key().flush(), List.copyOf(learnt));
        }
    }

    boolean isEmpty() {
        return links.isEmpty() && temporary == null;
    }
}
