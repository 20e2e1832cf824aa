package org.otolith.engine.layout;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;

/**
 * Where a field's bits lie in a node's data.
 *
 * @param firstBit how many bits come before it
 * @param fromLowestBit whether it fills each byte from the lowest bit, as C's little-endian bit fields do
 */
record Slot(Field field, int firstBit, boolean fromLowestBit) implements Serializable {
    /** The slot of a field that follows another. A byte is filled from one end only. */
    static Slot after(@Nullable Slot before, Field field) {
        int firstBit = before == null ? 0 : before.endBit();
        boolean needsLowest = field.littleEndian() && field.type().bits() % Byte.SIZE != 0;
        if (before == null || firstBit % Byte.SIZE == 0) {
            return new Slot(field, firstBit, needsLowest);
        }
        Require.that(
                before.fromLowestBit ? field.littleEndian() : !needsLowest,
                "%s and %s share a byte, and would fill it from opposite ends; give both the same byte-order."
                        .formatted(before.field.name(), field.name()));
        return new Slot(field, firstBit, before.fromLowestBit);
    }

    int endBit() {
        return firstBit + field.type().bits();
    }

    long read(byte[] data) {
        long bits = 0;
        for (int at = firstBit; at < endBit(); at++) {
            bits |= (long) ((data[at / Byte.SIZE] >> placeInByte(at)) & 1) << placeInNumber(at);
        }
        return bits;
    }

    /** The slot's bits must be 0 before. */
    void write(long bits, byte[] data) {
        for (int at = firstBit; at < endBit(); at++) {
            data[at / Byte.SIZE] |= (byte) (((bits >>> placeInNumber(at)) & 1) << placeInByte(at));
        }
    }

    private int placeInByte(int at) {
        return fromLowestBit ? at % Byte.SIZE : Byte.SIZE - 1 - at % Byte.SIZE;
    }

    private int placeInNumber(int at) {
        int index = at - firstBit;
        if (fromLowestBit) {
            return index;
        }
        // Little-endian whole bytes keep the order of the bits in each byte.
        return field.littleEndian() ? index ^ (Byte.SIZE - 1) : field.type().bits() - 1 - index;
    }
}
