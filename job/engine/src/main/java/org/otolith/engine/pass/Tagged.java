package org.otolith.engine.pass;

/**
 * A message between stages.
 *
 * @param tag what it belongs to
 * @param value the message
 * @param <T> the value's type
 */
public record Tagged<T>(Tag tag, T value) {
    public String hydrophone() {
        return tag.timeline().latest().hydrophone();
    }

    public <U> Tagged<U> with(U other) {
        return new Tagged<>(tag, other);
    }
}
