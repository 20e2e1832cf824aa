package org.otolith.engine.arrivals;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.time.Micros;
import org.otolith.schemas.RecordJson;

/** The columns of a table of arrivals. */
public final class ArrivalColumns {
    static final String HYDROPHONE = "hydrophone";
    static final String NODE = "node";
    static final String TIME = "time";
    static final String MESSAGE = "message";
    static final String MESSAGE_TIME = "message_time";
    static final String USER = "user";
    static final String DEPTH = "depth_m";
    static final String UNCERTAINTY = "uncertainty_s";
    static final String RUN = "run";
    static final String OFFSET = "offset_s";

    static final List<String> REQUIRED = List.of(HYDROPHONE, NODE, TIME);

    public static final List<String> ALL =
            List.of(HYDROPHONE, NODE, TIME, MESSAGE, MESSAGE_TIME, USER, DEPTH, UNCERTAINTY, RUN, OFFSET);

    private ArrivalColumns() {}

    /** A row in the order of {@link #ALL}. Numbers keep every digit, so that they read back as the same. */
    public static Map<String, @Nullable Object> row(HeardMessage message, FirstArrival arrival) {
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        row.put(HYDROPHONE, arrival.hydrophone());
        row.put(NODE, message.node());
        row.put(TIME, Micros.toInstant(arrival.micros()).toString());
        row.put(MESSAGE, message.id());
        row.put(MESSAGE_TIME, Micros.toInstant(message.micros()).toString());
        row.put(USER, message.user());
        Double depthM = message.depthM();
        row.put(DEPTH, depthM == null || !Double.isFinite(depthM) ? null : RecordJson.decimal(depthM));
        row.put(UNCERTAINTY, new BigDecimal(Float.toString(arrival.uncertaintyS())).stripTrailingZeros());
        row.put(RUN, arrival.run());
        row.put(OFFSET, RecordJson.decimal(arrival.offsetS()));
        return row;
    }
}
