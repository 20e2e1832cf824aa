package org.otolith.engine.layout;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.schemas.RecordJson;

/**
 * One number in a node's data: value = raw × scale + offset, in decimal so that 812 × 0.01 is exactly 8.12.
 *
 * @param equalsBits the raw number by which its layout is recognised, as {@link Type#bitsOf} gives it
 * @param missingBits the raw number that stands for no value
 */
public record Field(
        String name,
        Type type,
        boolean littleEndian,
        BigDecimal scale,
        BigDecimal offset,
        @Nullable Long equalsBits,
        @Nullable Long missingBits)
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

        /** The bits of a raw number. In hex it is the bits themselves, so 0x8000 is an int16's lowest. */
        public long bitsOf(String typed, Function<String, BigDecimal> decimal) {
            if (typed.matches("0[xX]\\p{XDigit}{1,16}")) {
                BigInteger given = new BigInteger(typed.substring(2), 16);
                Require.that(given.bitLength() <= bits, "%s does not fit in %s bits.".formatted(typed, bits));
                return given.longValue();
            }
            BigDecimal raw = decimal.apply(typed);
            checkDigits("The number", raw);
            Require.that(
                    holds(raw) && (kind == Kind.FLOAT || isWhole(raw)),
                    "%s is no raw number of this type; give the number that is sent, before scale and offset."
                            .formatted(typed));
            return bitsOf(raw);
        }

        private long bitsOf(BigDecimal raw) {
            if (kind == Kind.FLOAT) {
                return bits == Long.SIZE
                        ? Double.doubleToLongBits(raw.doubleValue())
                        : Integer.toUnsignedLong(Float.floatToIntBits(raw.floatValue()));
            }
            return nearestWhole(raw).longValue() & (-1L >>> (Long.SIZE - bits));
        }

        private boolean holds(BigDecimal raw) {
            return kind == Kind.FLOAT
                    ? bits == Long.SIZE || Float.isFinite(raw.floatValue())
                    : nearestWhole(raw).compareTo(least()) >= 0
                            && nearestWhole(raw).compareTo(greatest()) <= 0;
        }

        private static BigInteger nearestWhole(BigDecimal raw) {
            return raw.setScale(0, RoundingMode.HALF_EVEN).toBigIntegerExact();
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
        Require.that(scale.signum() != 0, "The scale of %s is 0; give one such as 0.01, with a point.".formatted(name));
        checkDigits("The scale of " + name, scale);
        checkDigits("The offset of " + name, offset);
    }

    /** One that every message of its layout has a value for. */
    public Field(String name, Type type, boolean littleEndian, BigDecimal scale, BigDecimal offset) {
        this(name, type, littleEndian, scale, offset, null, null);
    }

    public Field named(String otherName) {
        return new Field(otherName, type, littleEndian, scale, offset, equalsBits, missingBits);
    }

    /** A {@link Long}, or a {@link String} of digits beyond that, if exact; else a finite {@link Double}, or null. */
    @Nullable
    Object read(long bits) {
        BigDecimal raw = Objects.equals(missingBits, bits) ? null : raw(bits);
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

    /** The bits of the nearest value that the field can hold. Null stands for a missing value. */
    long write(@Nullable BigDecimal value) {
        if (value == null) {
            if (missingBits == null) {
                throw new SettingException("%s has no 'missing' in its layout; give it a value.".formatted(name));
            }
            return missingBits;
        }
        checkDigits(name, value);
        BigDecimal raw = value.subtract(offset).divide(scale, MathContext.DECIMAL128);
        Require.that(
                type.holds(raw),
                type.kind() == Kind.FLOAT
                        ? "%s is too large for a float32.".formatted(name)
                        : "%s is %s; give a value between %s and %s."
                                .formatted(
                                        name,
                                        value.toPlainString(),
                                        valueOf(new BigDecimal(type.least())).toPlainString(),
                                        valueOf(new BigDecimal(type.greatest())).toPlainString()));
        long bits = type.bitsOf(raw);
        Require.that(
                !Objects.equals(missingBits, bits),
                "%s is %s, which its layout reads as missing.".formatted(name, value.toPlainString()));
        return bits;
    }

    private BigDecimal valueOf(BigDecimal raw) {
        return raw.multiply(scale).add(offset);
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
