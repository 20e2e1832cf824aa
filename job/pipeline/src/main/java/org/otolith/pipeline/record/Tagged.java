package org.otolith.pipeline.record;

/**
 * A value of the modem, which knows no names, with the run that it belongs to.
 *
 * @param origin the run
 * @param value a message or a state
 * @param <T> the value's type
 */
public record Tagged<T>(Origin origin, T value) {
    public String hydrophone() {
        return origin.hydrophone();
    }

    public <U> Tagged<U> with(U other) {
        return new Tagged<>(origin, other);
    }
}
