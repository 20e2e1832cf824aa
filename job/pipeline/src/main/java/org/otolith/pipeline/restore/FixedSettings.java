package org.otolith.pipeline.restore;

import java.io.Serializable;
import java.security.MessageDigest;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.option.Words;
import org.otolith.engine.record.Ids;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserTables;

/**
 * The settings that cannot change when a checkpoint is restored, because the job's graph or state depends on them. A
 * checkpoint stores them as lines of {@code name=value}. A key that an earlier release did not store is not compared.
 *
 * @param users those that the job listens for. Only their tables matter, so a new user may bring tables of its own
 * @param tables a digest of each table that is not the default, by its key in the profile, such as {@code pilot-7}
 */
public record FixedSettings(Map<Key, String> values, Set<Integer> users, Map<String, String> tables)
        implements Serializable {
    private static final String USERS = "users";
    private static final String DEFAULT_TABLE = "the default";
    private static final List<String> TABLE_KINDS = List.of("pilot-", "interleaver-");
    private static final int DIGEST_BYTES = 4;

    /** How 0.1.0 and 0.2.0 stored the profile. Its groups are the values of {@link #SENTENCE_KEYS}. */
    private static final Pattern SENTENCE = Pattern.compile(
            "(\\S+) Hz, (\\S+) bytes in (\\S+) symbols at (\\S+) a second, roll-off (\\S+) within (\\S+) symbols");

    private static final List<Key> SENTENCE_KEYS = List.of(
            Key.CARRIER_HZ, Key.PAYLOAD_BYTES, Key.SYMBOLS, Key.SYMBOL_RATE_HZ, Key.ROLL_OFF, Key.PULSE_HALF_SPAN);

    /** Each is stored under its option's or profile key's name, so those names never change. */
    public enum Key {
        RECEIVER,
        SIGNAL_ITERATIONS,
        CARRIER_HZ,
        SYMBOL_RATE_HZ,
        SYMBOLS,
        ROLL_OFF,
        PULSE_HALF_SPAN,
        CONSTRAINT_LENGTH,
        GENERATORS,
        TERMINATION,
        CRC_POLYNOMIAL,
        CRC_START,
        PAYLOAD_BYTES,
        MAX_PARALLELISM,
        TOPIC_PREFIX,
        SAMPLES_TOPIC_ID;

        private String storedName() {
            return this == SAMPLES_TOPIC_ID ? "The samples topic's id" : Words.of(this);
        }
    }

    public FixedSettings {
        values = Map.copyOf(values);
        users = Set.copyOf(users);
        tables = Map.copyOf(tables);
    }

    public static FixedSettings of(ReceiverSettings receiver, int maxParallelism, String topicPrefix) {
        Profile profile = receiver.profile();
        Map<Key, String> values = new EnumMap<>(Key.class);
        for (Key key : Key.values()) {
            Object value = switch (key) {
                case RECEIVER -> Words.of(receiver.kind());
                case SIGNAL_ITERATIONS -> receiver.iterations().signal();
                case CARRIER_HZ -> profile.carrierHz();
                case SYMBOL_RATE_HZ -> profile.symbolRateHz();
                case SYMBOLS -> profile.symbols();
                case ROLL_OFF -> profile.pulse().rollOff();
                case PULSE_HALF_SPAN -> profile.pulse().halfSpanSymbols();
                case CONSTRAINT_LENGTH -> profile.code().constraintLength();
                case GENERATORS ->
                    profile.code().generators().stream()
                            .map(Integer::toOctalString)
                            .toList();
                case TERMINATION -> Words.of(profile.code().termination());
                case CRC_POLYNOMIAL -> "0x%04X".formatted(profile.crc().polynomial());
                case CRC_START -> "0x%04X".formatted(profile.crc().start());
                case PAYLOAD_BYTES -> profile.payloadBytes();
                case MAX_PARALLELISM -> maxParallelism;
                case TOPIC_PREFIX -> topicPrefix;
                case SAMPLES_TOPIC_ID -> null;
            };
            if (value != null) {
                values.put(key, value.toString());
            }
        }
        return new FixedSettings(values, Set.copyOf(receiver.users()), tablesOf(profile));
    }

    /** Reads a checkpoint's lines. */
    public static FixedSettings parse(Iterable<String> lines) {
        Map<String, String> stored = new HashMap<>();
        lines.forEach(
                line -> stored.put(StringUtils.substringBefore(line, "="), StringUtils.substringAfter(line, "=")));
        Map<Key, String> values = new EnumMap<>(Key.class);
        for (Key key : Key.values()) {
            Optional.ofNullable(stored.remove(key.storedName())).ifPresent(value -> values.put(key, value));
        }
        Matcher sentence = SENTENCE.matcher(Objects.requireNonNullElse(stored.remove("profile"), ""));
        for (int i = 0; sentence.matches() && i < SENTENCE_KEYS.size(); i++) {
            values.put(SENTENCE_KEYS.get(i), sentence.group(i + 1));
        }
        Set<Integer> users = Stream.ofNullable(stored.remove(USERS))
                .flatMap(list -> Stream.of(list.split(",")))
                .map(Integer::valueOf)
                .collect(Collectors.toSet());
        return new FixedSettings(values, users, stored);
    }

    public List<String> lines() {
        Map<String, String> stored = new TreeMap<>(tables);
        values.forEach((key, value) -> stored.put(key.storedName(), value));
        stored.put(USERS, users.stream().sorted().map(String::valueOf).collect(Collectors.joining(",")));
        return stored.entrySet().stream()
                .map(line -> line.getKey() + "=" + line.getValue())
                .toList();
    }

    /** Offsets mean nothing in another broker's topic, or in one that was deleted and made again. */
    public FixedSettings withSamplesTopic(String id) {
        Map<Key, String> all = new HashMap<>(values);
        all.put(Key.SAMPLES_TOPIC_ID, id);
        return new FixedSettings(all, users, tables);
    }

    /** Refuses the first setting that differs from a stored one. */
    public void checkAgainst(Iterable<String> storedLines) {
        FixedSettings stored = parse(storedLines);
        String topicId = values.get(Key.SAMPLES_TOPIC_ID);
        Require.that(
                topicId == null || topicId.equals(stored.values.getOrDefault(Key.SAMPLES_TOPIC_ID, topicId)),
                "The samples topic's id is not that of the checkpoint, so the topic was made again or this is "
                        + "another broker; use the old broker, or start afresh.");
        for (Key key : Key.values()) {
            compare(key.storedName(), stored.values.get(key), values.get(key));
        }
        for (int user : users.stream().filter(stored.users::contains).sorted().toList()) {
            for (String kind : TABLE_KINDS) {
                String name = kind + user;
                compare(
                        name,
                        stored.tables.getOrDefault(name, DEFAULT_TABLE),
                        tables.getOrDefault(name, DEFAULT_TABLE));
            }
        }
    }

    private static void compare(String name, @Nullable String stored, @Nullable String now) {
        if (stored != null && now != null && !stored.equals(now)) {
            throw new SettingException(
                    "%s is %s in the checkpoint and cannot change to %s; set it back, or start afresh."
                            .formatted(name, stored, now));
        }
    }

    private static Map<String, String> tablesOf(Profile profile) {
        Map<String, String> tables = new HashMap<>();
        Profile plain = new Profile(
                profile.carrierHz(),
                profile.symbolRateHz(),
                profile.symbols(),
                profile.pulse(),
                profile.code(),
                profile.crc(),
                Map.of());
        profile.explicitUsers().forEach((user, own) -> {
            UserTables usual = plain.tablesOf(user);
            if (!own.pilot().equals(usual.pilot())) {
                tables.put(TABLE_KINDS.get(0) + user, digestOf(own.pilot()));
            }
            if (!own.interleaver().equals(usual.interleaver())) {
                tables.put(TABLE_KINDS.get(1) + user, digestOf(own.interleaver()));
            }
        });
        return tables;
    }

    private static String digestOf(List<Integer> table) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, table.toString());
        return "the table with the digest " + Ids.finish(digest, DIGEST_BYTES);
    }
}
