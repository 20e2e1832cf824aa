package org.otolith.engine.option;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/** Reads lists and ranges of users, such as {@code 1-3,7}, and {@code all}. */
final class UserList {
    private static final Pattern ITEM = Pattern.compile("\\s*(\\d{1,9})\\s*(?:-\\s*(\\d{1,9})\\s*)?");

    private UserList() {}

    static List<Integer> parse(String text) {
        if (text.strip().equalsIgnoreCase("all")) {
            return ReceiverSettings.ALL_USERS;
        }
        List<Integer> users = new ArrayList<>();
        for (String item : text.split(",", -1)) {
            Matcher range = ITEM.matcher(item);
            Require.that(
                    range.matches(), "users is '%s'; give numbers and ranges, as in 1-3,7, or all.".formatted(text));
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            Profile.checkUser(first);
            Profile.checkUser(last);
            Require.that(first <= last, "users has the range %s; put the lower number first.".formatted(item.strip()));
            IntStream.rangeClosed(first, last).forEach(users::add);
        }
        return users;
    }
}
