package org.otolith.engine.layout;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of one kind of message. They follow each other with no padding. */
public final class Layout implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final List<Slot> slots = new ArrayList<>();

    public Layout(String name, List<Field> fields) {
        this.name = name;
        fields.forEach(field -> slots.add(Slot.after(slots.isEmpty() ? null : slots.get(slots.size() - 1), field)));
    }

    public String name() {
        return name;
    }

    public List<Field> fields() {
        return slots.stream().map(Slot::field).toList();
    }

    public int bits() {
        return slots.isEmpty() ? 0 : slots.get(slots.size() - 1).endBit();
    }

    /** Whether the data is long enough, and every {@code equals} holds. */
    boolean fits(byte[] data) {
        return bits() <= Byte.SIZE * data.length
                && marks().allMatch(slot -> Objects.equals(slot.field().equalsBits(), slot.read(data)));
    }

    /** Whether it fits all data that the other fits. */
    boolean covers(Layout other, boolean lengthsDiffer) {
        if (lengthsDiffer && bytes() > other.bytes()) {
            return false;
        }
        byte[] values = new byte[Math.max(bytes(), other.bytes())];
        byte[] known = values.clone();
        other.marks().forEach(slot -> {
            slot.write(Objects.requireNonNull(slot.field().equalsBits()), values);
            slot.write(-1, known);
        });
        return fits(values)
                && marks().allMatch(slot ->
                        Long.bitCount(slot.read(known)) == slot.field().type().bits());
    }

    /** The values by name, in order. */
    public Map<String, @Nullable Object> read(byte[] data) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        slots.forEach(slot -> values.put(slot.field().name(), slot.field().read(slot.read(data))));
        return values;
    }

    /** Whether these are its fields' names. Those with {@code equals} may be left out. */
    boolean has(Set<String> names) {
        return fields().stream().filter(field -> names.contains(field.name())).count() == names.size()
                && fields().stream().allMatch(field -> field.equalsBits() != null || names.contains(field.name()));
    }

    /** Takes the values of the fields that it {@link #has}. Null stands for a missing value. */
    byte[] write(Map<String, ? extends @Nullable BigDecimal> values) {
        byte[] data = new byte[bytes()];
        for (Slot slot : slots) {
            Field field = slot.field();
            slot.write(
                    values.containsKey(field.name())
                            ? field.write(values.get(field.name()))
                            : Objects.requireNonNull(field.equalsBits()),
                    data);
        }
        return data;
    }

    /** Writes its {@code equals}, and those of the values that it has fields for. Its other fields keep their bits. */
    public void overwrite(byte[] data, Map<String, BigDecimal> values) {
        byte[] written = new byte[bytes()];
        for (Slot slot : slots) {
            Field field = slot.field();
            BigDecimal value = values.get(field.name());
            slot.write(
                    value == null
                            ? Objects.requireNonNullElse(field.equalsBits(), slot.read(data))
                            : field.write(value),
                    written);
        }
        System.arraycopy(written, 0, data, 0, written.length);
    }

    private int bytes() {
        return (bits() + Byte.SIZE - 1) / Byte.SIZE;
    }

    private Stream<Slot> marks() {
        return slots.stream().filter(slot -> slot.field().equalsBits() != null);
    }
}
