package org.otolith.engine.node;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.schemas.RecordJson;

/** One number in a node's data: value = raw × scale + offset, in decimal so that 812 × 0.01 is exactly 8.12. */
public record Field(String name, Type type, boolean littleEndian, BigDecimal scale, BigDecimal offset)
        implements Serializable {
    private static final int MAX_NAME_LENGTH = 100;

    /** Bounds the work of one multiplication. */
    private static final int MAX_DIGITS = 40;

    /** How the bits are read. */
    enum Kind {
        INT,
        UINT,
        FLOAT
    }

    /** How a raw number is coded in so many bits: as two's complement, unsigned or IEEE 754. */
    public record Type(Kind kind, int bits) implements Serializable {
        private static final Pattern SPELLING = Pattern.compile("(int|uint|float)([1-9]\\d?)");

        public static Type parse(String text) {
            Matcher parts = SPELLING.matcher(text.toLowerCase(Locale.ROOT));
            int bits = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
            Require.that(
                    bits >= 1 && bits <= 64 && (!parts.group(1).equals("float") || bits == 32 || bits == 64),
                    "'%s' is no type; write int1 to int64, uint1 to uint64, float32 or float64.".formatted(text));
            return new Type(Kind.valueOf(parts.group(1).toUpperCase(Locale.ROOT)), bits);
        }

        private BigInteger least() {
            return kind == Kind.INT ? BigInteger.ONE.shiftLeft(bits - 1).negate() : BigInteger.ZERO;
        }

        private BigInteger greatest() {
            return least().add(BigInteger.ONE.shiftLeft(bits)).subtract(BigInteger.ONE);
        }
    }

    public Field {
        Require.that(
                !name.isEmpty() && name.length() <= MAX_NAME_LENGTH && !name.contains("="),
                "A field's name must have 1 to %s characters, and no '='.".formatted(MAX_NAME_LENGTH));
        Require.that(
                !littleEndian || type.bits() % Byte.SIZE == 0,
                "%s has %s bits, and only whole bytes have an order; remove its byte-order."
                        .formatted(name, type.bits()));
        Require.that(scale.signum() != 0, "The scale of %s is 0; give one such as 0.01, with a point.".formatted(name));
        checkDigits("The scale of " + name, scale);
        checkDigits("The offset of " + name, offset);
    }

    /** A {@link Long}, or a {@link String} of digits beyond that, if exact; else a finite {@link Double}, or null. */
    @Nullable
    Object read(long codedBits) {
        BigDecimal raw = raw(inOrder(codedBits));
        if (raw == null) {
            return null;
        }
        BigDecimal value = valueOf(raw);
        if (type.kind() != Kind.FLOAT && isWhole(scale) && isWhole(offset)) {
            BigInteger whole = value.toBigIntegerExact();
            return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : whole.toString();
        }
        double nearest = Double.parseDouble(value.toString());
        return Double.isFinite(nearest) ? nearest : null;
    }

    /** The bits of the nearest value that the field can hold. */
    long write(BigDecimal value) {
        checkDigits(name, value);
        BigDecimal raw = value.subtract(offset).divide(scale, MathContext.DECIMAL128);
        if (type.kind() == Kind.FLOAT) {
            Require.that(
                    type.bits() == 64 || Float.isFinite(raw.floatValue()),
                    "%s is too large for a float32.".formatted(name));
            return inOrder(
                    type.bits() == 64
                            ? Double.doubleToLongBits(raw.doubleValue())
                            : Float.floatToIntBits(raw.floatValue()));
        }
        BigInteger whole = raw.setScale(0, RoundingMode.HALF_EVEN).toBigIntegerExact();
        Require.that(
                whole.compareTo(type.least()) >= 0 && whole.compareTo(type.greatest()) <= 0,
                "%s is %s; give a value between %s and %s."
                        .formatted(
                                name,
                                value.toPlainString(),
                                valueOf(new BigDecimal(type.least())).toPlainString(),
                                valueOf(new BigDecimal(type.greatest())).toPlainString()));
        return inOrder(whole.longValue());
    }

    private BigDecimal valueOf(BigDecimal raw) {
        return raw.multiply(scale).add(offset);
    }

    private long inOrder(long bits) {
        return littleEndian ? Long.reverseBytes(bits) >>> (Long.SIZE - type.bits()) : bits;
    }

    private @Nullable BigDecimal raw(long bits) {
        int spare = Long.SIZE - type.bits();
        return switch (type.kind()) {
            case INT -> BigDecimal.valueOf(bits << spare >> spare);
            case UINT -> new BigDecimal(Long.toUnsignedString(bits));
            case FLOAT ->
                spare == 0 ? shortest(Double.longBitsToDouble(bits)) : shortest(Float.intBitsToFloat((int) bits));
        };
    }

    private static @Nullable BigDecimal shortest(double value) {
        return Double.isFinite(value) ? RecordJson.decimal(value) : null;
    }

    /** The node that sent the float nearest to 8.12 meant 8.12, not 8.119999885559082. */
    private static @Nullable BigDecimal shortest(float value) {
        return Float.isFinite(value) ? new BigDecimal(NumberOutput.toString(value, true)) : null;
    }

    private static boolean isWhole(BigDecimal number) {
        return number.stripTrailingZeros().scale() <= 0;
    }

    private static void checkDigits(String what, BigDecimal number) {
        Require.that(
                number.precision() <= MAX_DIGITS && number.scale() <= MAX_DIGITS && number.scale() >= -MAX_DIGITS,
                "%s has more than %s digits.".formatted(what, MAX_DIGITS));
    }
}
