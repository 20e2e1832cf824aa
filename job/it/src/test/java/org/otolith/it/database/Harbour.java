package org.otolith.it.database;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.otolith.cli.support.NodeExample;
import org.otolith.recording.format.WavWriter;

/**
 * What two hydrophones record of two nodes that run the C transmitter, and of an intruder. The simulator makes its own
 * packets, so the water here is each link's delay, echoes and gain, and each hydrophone's noise.
 */
final class Harbour {
    static final Instant START = Instant.parse("2026-03-01T12:00:40Z");
    static final int SECONDS = 32;
    static final String KEY_HEX = "5f1c9ae407b3d8627e40c1f59b2a86d3";
    static final String NORTH = "north-mooring";
    static final String GAUGE = "harbour-gauge";
    static final List<String> HYDROPHONES = List.of("pier", "buoy");

    /** The users and layouts are those of {@code examples/nodes.yaml}. */
    private static final Map<String, Integer> USERS = Map.of(NORTH, 7, GAUGE, 21);

    /** Each node is nearer to another hydrophone. */
    private static final Map<String, List<Link>> LINKS = Map.of(
            NORTH, List.of(new Link(0.131, 0.20, 0.0023, -0.5), new Link(0.412, 0.11, 0.0041, 0.4)),
            GAUGE, List.of(new Link(0.350, 0.15, 0.0032, 0.3), new Link(0.087, 0.16, 0.0017, -0.6)));

    /** Es/N0 is then 16 to 20 dB. */
    private static final List<Double> NOISE_RMS = List.of(0.022, 0.017);

    private static final int FIRST_PEAK_SAMPLE = 160;
    private static final HexFormat HEX = HexFormat.of();

    /** A direct path, and an echo that comes again, weaker each time. */
    private record Link(double delayS, double gain, double echoS, double echoGain) {}

    /** A message that is due a row, whose counter and values are as psql prints them. */
    record Message(String node, double sentS, String counter, String values) {
        /** From the start. */
        double arrivalS(String hydrophone) {
            return sentS
                    + (double) FIRST_PEAK_SAMPLE / NodeExample.SAMPLE_RATE_HZ
                    + LINKS.get(node).get(HYDROPHONES.indexOf(hydrophone)).delayS();
        }
    }

    private final NodeExample transmitter;
    private final float[][] heard = new float[HYDROPHONES.size()][SECONDS * NodeExample.SAMPLE_RATE_HZ];
    private final List<Message> messages = new ArrayList<>();
    private int transmissions;

    Harbour(NodeExample transmitter) throws IOException, InterruptedException {
        this.transmitter = transmitter;
        byte[] first = north(1, 258, "032ca0", "{\"battery_v\": 3.6, \"temperature_c\": 8.12}");
        gauge(2, "0000c03f00", "{\"flooded\": 0, \"level_m\": 1.5}");
        north(6, 259, "ff699f", "{\"battery_v\": 3.59, \"temperature_c\": -1.51}");
        // These two collide at the pier.
        gauge(10.8, "0000104080", "{\"flooded\": 1, \"level_m\": 2.25}");
        north(11, 260, "00009e", "{\"battery_v\": 3.58, \"temperature_c\": 0}");
        send(NORTH, 13, transmitter.seal(USERS.get(NORTH), new byte[16], 261, HEX.parseHex("270fff")));
        north(15, 261, "07d19d", "{\"battery_v\": 3.57, \"temperature_c\": 20.01}");
        // The same payload again is a new message.
        gauge(17, "0000104080", "{\"flooded\": 1, \"level_m\": 2.25}");
        north(22, 262, "032ca0", "{\"battery_v\": 3.6, \"temperature_c\": 8.12}");
        send(NORTH, 25, first);
        gauge(27, "000040bf00", "{\"flooded\": 0, \"level_m\": -0.75}");
        north(30, 263, "7fff00", "{\"battery_v\": 2, \"temperature_c\": 327.67}");
        Random random = new Random(1);
        for (int h = 0; h < heard.length; h++) {
            for (int i = 0; i < heard[h].length; i++) {
                heard[h][i] += (float) (NOISE_RMS.get(h) * random.nextGaussian());
            }
        }
    }

    /** In the order sent. The forged frame at 13 s and the replayed one at 25 s are not among them. */
    List<Message> messages() {
        return messages;
    }

    /** With the intruder's two. */
    int transmissions() {
        return transmissions;
    }

    Path record(String hydrophone, Path folder) throws IOException {
        Path file = folder.resolve(hydrophone + "_" + START.toString().replaceAll("[-:]", "") + ".wav");
        try (WavWriter wav = new WavWriter(file, NodeExample.SAMPLE_RATE_HZ, 1)) {
            wav.write(List.of(heard[HYDROPHONES.indexOf(hydrophone)]));
        }
        return file;
    }

    private byte[] north(double atS, int counter, String dataHex, String values)
            throws IOException, InterruptedException {
        byte[] frame = transmitter.seal(USERS.get(NORTH), HEX.parseHex(KEY_HEX), counter, HEX.parseHex(dataHex));
        send(NORTH, atS, frame);
        messages.add(new Message(NORTH, atS, String.valueOf(counter), values));
        return frame;
    }

    private void gauge(double atS, String dataHex, String values) throws IOException, InterruptedException {
        send(GAUGE, atS, HEX.parseHex(dataHex));
        messages.add(new Message(GAUGE, atS, "NULL", values));
    }

    private void send(String node, double atS, byte[] payload) throws IOException, InterruptedException {
        short[] samples = transmitter.send(USERS.get(node), payload);
        for (int h = 0; h < heard.length; h++) {
            Link link = LINKS.get(node).get(h);
            for (int bounces = 0; bounces < 3; bounces++) {
                int start =
                        (int) Math.round((atS + link.delayS() + bounces * link.echoS()) * NodeExample.SAMPLE_RATE_HZ);
                double gain = link.gain() * Math.pow(link.echoGain(), bounces) / -Short.MIN_VALUE;
                for (int i = 0; i < samples.length; i++) {
                    heard[h][start + i] += (float) (gain * samples[i]);
                }
            }
        }
        transmissions++;
    }
}
