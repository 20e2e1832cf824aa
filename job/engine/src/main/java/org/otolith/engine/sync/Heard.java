package org.otolith.engine.sync;

import org.otolith.engine.record.Ids;
import org.otolith.modem.waveform.Payload;

/**
 * What {@code sync} keeps of a packet.
 *
 * @param content a hash of the user and the payload
 * @param micros the arrival, by the recorder's own clock
 */
public record Heard(String hydrophone, int user, long content, long micros) {
    public static Heard of(String hydrophone, int user, Payload payload, long micros) {
        return new Heard(hydrophone, user, Ids.contentHash(user, payload), micros);
    }
}
