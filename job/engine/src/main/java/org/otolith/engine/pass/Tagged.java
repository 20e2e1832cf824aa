package org.otolith.engine.pass;

/** A message between stages, with the {@link Tag} that says which hydrophone and samples it belongs to. */
public record Tagged<T>(Tag tag, T value) {
    public String hydrophone() {
        return tag.timeline().latest().hydrophone();
    }

    public <U> Tagged<U> with(U other) {
        return new Tagged<>(tag, other);
    }
}
