package org.otolith.cli.plan;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.node.Node;
import org.otolith.engine.part.Part;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Sending;
import org.otolith.sim.channel.Range;

/** What a group's messages hold. Bytes that no value fills are random. */
public final class Contents {
    /** A value crosses its range and returns in this time, so that a short recording shows it change. */
    private static final double PERIOD_S = 1200;

    private final Node kind;
    private final Sending sending;
    private final Map<String, Range> values;
    private final Profile profile;
    private final int bytes;

    /**
     * Refuses a layout that is too long, and values that their fields cannot hold.
     *
     * @param kind any node of the group
     * @param values by field
     * @param depthM of the group's nodes
     */
    public Contents(Node kind, Sending sending, Map<String, Range> values, Range depthM, Profile profile) {
        this.kind = kind;
        this.sending = sending;
        this.values = Map.copyOf(values);
        this.profile = profile;
        int frameBytes = kind.dataBytes(profile);
        bytes = kind.sending().parts()
                ? kind.messageBytes(profile) - (Part.MAX_NEEDED - sending.needed()) * (frameBytes - Part.HEADER_BYTES)
                : frameBytes;
        Require.that(bytes > 0, "the parts have no room for a message; give more of them.");
        for (Layout layout : kind.layouts().all()) {
            Require.that(
                    layout.bits() <= Byte.SIZE * bytes,
                    "the layout '%s' has %s bits, and a message holds %s; shorten it, or give more 'parts'."
                            .formatted(layout.name(), layout.bits(), Byte.SIZE * bytes));
            layout.overwrite(new byte[bytes], values(field -> 0, depthM.low()));
            layout.overwrite(new byte[bytes], values(field -> 1, depthM.high()));
        }
    }

    /** A node's message of this number. A node with several layouts uses them in turn. */
    byte[] data(int user, int number, double timeS, double depthM, RandomGenerator random) {
        byte[] data = Payload.random(random, bytes).bytes();
        List<Layout> layouts = kind.layouts().all();
        if (!layouts.isEmpty()) {
            layouts.get(number % layouts.size())
                    .overwrite(
                            data,
                            values(
                                    field -> (1
                                                    + Math.sin(2 * Math.PI * timeS / PERIOD_S
                                                            + user
                                                            + field.hashCode() % 100))
                                            / 2,
                                    depthM));
        }
        return data;
    }

    /** The message's packets, in the order in which they are sent. */
    List<Payload> frames(byte[] data, int number) {
        return kind.sending().parts()
                ? kind.parts(data, number, sending.packets() - sending.needed(), 0, profile)
                : Collections.nCopies(sending.packets(), kind.frame(data, 0, profile));
    }

    private Map<String, BigDecimal> values(ToDoubleFunction<String> shareOfRange, double depthM) {
        Map<String, BigDecimal> all = new HashMap<>();
        values.forEach((field, range) -> all.put(
                field,
                BigDecimal.valueOf(range.low() + shareOfRange.applyAsDouble(field) * (range.high() - range.low()))));
        if (kind.depthField() != null) {
            all.put(kind.depthField(), BigDecimal.valueOf(depthM));
        }
        return all;
    }
}
