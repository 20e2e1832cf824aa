package org.otolith.console.watch;

import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Guards against DNS rebinding, in which a foreign site points its own name at this server's address. It checks the
 * name in each request's Host header, but not the port, since a tunnel changes that.
 */
final class HostGuard {
    private static final Pattern HOST = Pattern.compile("(\\[[0-9a-f:.]+]|[a-z0-9._-]+)(:\\d{1,5})?");

    private final Set<String> names = new HashSet<>(List.of("localhost", "127.0.0.1", "[::1]"));

    HostGuard(List<String> moreNames) {
        moreNames.forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
    }

    /** Takes the request's Host headers, and the address that it came to. */
    boolean allows(@Nullable List<String> headers, InetAddress local) {
        Matcher host = HOST.matcher(
                headers == null || headers.size() != 1 ? "" : headers.get(0).toLowerCase(Locale.ROOT));
        return host.matches() && (names.contains(host.group(1)) || host.group(1).equals(inUrl(local)));
    }

    static String inUrl(InetAddress address) {
        return org.apache.flink.util.NetUtils.ipAddressToUrlString(address);
    }
}
