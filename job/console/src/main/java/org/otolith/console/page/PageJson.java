package org.otolith.console.page;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Writes records as JSON for the pages' scripts. Enums are in lower case, and null fields are left out. */
public final class PageJson {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .build();

    private PageJson() {}

    /** ASCII. */
    public static String write(Object value) {
        try {
            return JSON.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException("Writing to memory failed.", e);
        }
    }

    /** Seconds since 1970. */
    public static @Nullable Double seconds(@Nullable Instant time) {
        return time == null ? null : (time.getEpochSecond() * 1e6 + time.getNano() / 1e3) / 1e6;
    }

    /** Digits that nobody reads would make a report twice the size. */
    public static double round(double value, int decimals) {
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("A page cannot show " + value + ".");
        }
        double scale = Math.pow(10, decimals);
        return Math.round(value * scale) / scale;
    }
}
