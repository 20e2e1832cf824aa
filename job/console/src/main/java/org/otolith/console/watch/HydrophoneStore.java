package org.otolith.console.watch;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.otolith.console.page.PacketView;
import org.otolith.engine.record.Packets;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reject;
import org.otolith.schemas.Transmission;

/** The recent packets, statuses and rejects that the console shows, in bounded memory. Thread-safe. */
final class HydrophoneStore {
    static final int MAX_HYDROPHONES = 20_000;

    /** Shared equally, so that a busy hydrophone cannot push out a quiet one's. */
    static final int MAX_PACKETS = 200_000;

    /** Also the most that one answer holds. */
    static final int MAX_PACKETS_EACH = 2_000;

    static final int MAX_REJECTS = 500;

    /** A reject as the page shows it. */
    record RejectRow(double deliveredS, int partition, long offset, String reason, String firstBytes) {}

    /** The newest packets that pass a filter, how many passed, and the users that there are to choose from. */
    record Selection(List<DeliveredPacket> packets, int matching, SortedSet<Integer> users) {}

    /** The hydrophone that has been out of the topics for longest comes first. */
    private final Map<String, HydrophoneHistory> histories = new LinkedHashMap<>();

    private final Deque<RejectRow> rejects = new ArrayDeque<>();
    private int packetsEach = MAX_PACKETS_EACH;

    synchronized void add(HydrophoneStatus status) {
        history(status.getHydrophone(), status.getReportedAt()).add(status);
    }

    synchronized void add(Packet packet, Instant delivered) {
        add(packet.getId(), packet.getRun(), delivered, PacketView.of(packet));
    }

    synchronized void add(Transmission transmission, Instant delivered) {
        PacketView.of(transmission)
                .forEach(packet -> add(transmission.getId(), transmission.getRun(), delivered, packet));
    }

    synchronized void add(Reject reject, Instant delivered) {
        rejects.addFirst(new RejectRow(
                delivered.toEpochMilli() / 1e3,
                reject.getPartition(),
                reject.getOffset(),
                reject.getReason(),
                Packets.payload(reject.getFirstBytes()).hex()));
        if (rejects.size() > MAX_REJECTS) {
            rejects.removeLast();
        }
    }

    private void add(String id, String run, Instant delivered, PacketView packet) {
        HydrophoneHistory history = history(packet.hydrophone(), delivered);
        history.add(id, run, delivered, packet);
        history.keepNewest(packetsEach);
    }

    private HydrophoneHistory history(String name, Instant now) {
        HydrophoneHistory known = histories.remove(name);
        HydrophoneHistory history = known != null ? known : new HydrophoneHistory(name, now);
        histories.put(name, history);
        if (histories.size() > MAX_HYDROPHONES) {
            histories.remove(histories.keySet().iterator().next());
        }
        if (packetsEach > MAX_PACKETS / histories.size()) {
            packetsEach = MAX_PACKETS / histories.size();
            histories.values().forEach(each -> each.keepNewest(packetsEach));
        }
        return history;
    }

    synchronized int hydrophoneCount() {
        return histories.size();
    }

    synchronized List<HydrophoneHistory.Row> overview(Instant now) {
        return histories.values().stream().map(history -> history.row(now)).toList();
    }

    synchronized Optional<HydrophoneHistory.Row> row(String name, Instant now) {
        return Optional.ofNullable(histories.get(name)).map(history -> history.row(now));
    }

    synchronized List<DeliveredPacket> timeline(String name) {
        return Optional.ofNullable(histories.get(name))
                .map(HydrophoneHistory::timeline)
                .orElse(List.of());
    }

    /** Takes a hydrophone's whole name or else a part of names, and a user, or none for all users. */
    synchronized Selection packets(String hydrophone, OptionalInt user) {
        String part = hydrophone.toLowerCase(Locale.ROOT);
        Predicate<String> chosen = histories.containsKey(hydrophone)
                ? hydrophone::equals
                : name -> name.toLowerCase(Locale.ROOT).contains(part);
        SortedSet<Integer> users = new TreeSet<>();
        PriorityQueue<DeliveredPacket> newest = new PriorityQueue<>(DeliveredPacket.NEWEST_FIRST.reversed());
        int matching = 0;
        for (DeliveredPacket delivery : histories.entrySet().stream()
                .filter(entry -> chosen.test(entry.getKey()))
                .flatMap(entry -> entry.getValue().packets())
                .toList()) {
            users.add(delivery.packet().user());
            if (user.isEmpty() || delivery.packet().user() == user.getAsInt()) {
                matching++;
                newest.add(delivery);
            }
            if (newest.size() > MAX_PACKETS_EACH) {
                newest.remove();
            }
        }
        return new Selection(
                newest.stream().sorted(DeliveredPacket.NEWEST_FIRST).toList(), matching, users);
    }

    synchronized List<RejectRow> rejects() {
        return List.copyOf(rejects);
    }
}
