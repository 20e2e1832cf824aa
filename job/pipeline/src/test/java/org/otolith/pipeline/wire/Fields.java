package org.otolith.pipeline.wire;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes values apart by reflection, since state has no {@code equals}, and so that no new field is overlooked. */
final class Fields {
    /** Caches, which are left out of the layouts on purpose. */
    private static final Set<String> NOT_STORED = Set.of("DetectorMemory.memo");

    private final List<String> lines = new ArrayList<>();
    private final Map<Field, Set<String>> seen = new HashMap<>();
    private final Set<Class<?>> classes = new HashSet<>();

    private Fields(Object value) {
        visit("", value);
    }

    /** A line of {@code path=value} for everything that the value holds, in order. */
    static List<String> of(Object value) {
        return new Fields(value).lines;
    }

    /** What the values leave untried: fields that never vary or are never null though they may be, and variants. */
    static List<String> untried(List<?> values) {
        Fields all = new Fields(values);
        Stream<String> fields = all.seen.entrySet().stream()
                .filter(field -> field.getValue().size() < 2
                        || (field.getKey().getAnnotatedType().isAnnotationPresent(Nullable.class)
                                && !field.getValue().contains("null")))
                .map(field -> name(field.getKey()));
        Stream<String> variants = all.classes.stream()
                .flatMap(type -> Arrays.stream(type.getInterfaces()))
                .filter(Class::isSealed)
                .flatMap(type -> Arrays.stream(type.getPermittedSubclasses()))
                .filter(variant -> !all.classes.contains(variant))
                .map(Class::getSimpleName);
        return Stream.concat(fields, variants).toList();
    }

    /** Returns the value in words. */
    private String visit(String path, Object value) {
        if (value instanceof Map<?, ?> map) {
            return visit(
                    path,
                    map.entrySet().stream()
                            .map(e -> List.of(e.getKey(), e.getValue()))
                            .toList());
        } else if (value instanceof Collection<?> items) {
            return visit(path, items.toArray());
        } else if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return visit(path, HexFormat.of().formatHex(bytes));
        } else if (value != null && value.getClass().isArray()) {
            visit(path + ".length", Array.getLength(value));
            return IntStream.range(0, Array.getLength(value))
                    .mapToObj(i -> visit(path + "[" + i + "]", Array.get(value, i)))
                    .toList()
                    .toString();
        } else if (value == null
                || value instanceof Enum
                || !value.getClass().getName().startsWith("org.otolith.")) {
            lines.add(path + "=" + value);
            return String.valueOf(value);
        }
        classes.add(value.getClass());
        return Arrays.stream(value.getClass().getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && !NOT_STORED.contains(name(field)))
                .map(field -> visitField(path, value, field))
                .toList()
                .toString();
    }

    private String visitField(String path, Object owner, Field field) {
        try {
            field.setAccessible(true);
            String words = visit(path + "." + field.getName(), field.get(owner));
            seen.computeIfAbsent(field, unseen -> new HashSet<>()).add(words);
            return words;
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }

    private static String name(Field field) {
        return field.getDeclaringClass().getSimpleName() + "." + field.getName();
    }
}
