package org.otolith.pipeline.operator;

import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.otolith.engine.advice.NotchedTones;
import org.otolith.engine.pass.Tagged;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.waveform.Profile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells of notched tones, in two metrics and once in the log. One thread writes it and the reporter's reads it. */
final class ToneMetrics {
    private static final Logger LOG = LoggerFactory.getLogger(ToneMetrics.class);

    /** The gauge holds a tone for this long, unless a louder one comes. */
    private static final long RECENT_MILLIS = 20_000;

    private final NotchedTones tones;
    private final Counter notchedMillis;
    private double notchedS;
    private volatile Loudest loudest = new Loudest(new NotchedTone(0, 0, 0), 0);

    private record Loudest(NotchedTone tone, long atMillis) {
        boolean isRecent() {
            return System.currentTimeMillis() - atMillis < RECENT_MILLIS;
        }
    }

    ToneMetrics(MetricGroup metrics, Profile profile) {
        tones = new NotchedTones(profile);
        notchedMillis = metrics.counter("notchedMillis");
        metrics.gauge("notchedHz", () -> loudest.isRecent() ? loudest.tone.hz() : 0);
    }

    void add(Tagged<NotchedTone> notched) {
        NotchedTone tone = notched.value();
        notchedS += tone.seconds();
        notchedMillis.inc(Math.round(1000 * notchedS) - notchedMillis.getCount());
        if (!loudest.isRecent() || tone.overBandDb() > loudest.tone.overBandDb()) {
            loudest = new Loudest(tone, System.currentTimeMillis());
        }
        if (tones.add(notched.hydrophone(), tone)) {
            LOG.warn(
                    "A tone at {} Hz is being notched out of {}.",
                    Math.round(tone.hz()),
                    notched.hydrophone().replaceAll("\\p{Cc}", "?"));
        }
    }
}
