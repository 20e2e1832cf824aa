package org.otolith.recording;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Builds files as recorders leave them. Samples are 16-bit, little-endian and interleaved. */
public final class RecorderFiles {
    public static final byte[] NONE = {};
    public static final String MOTH_ID = "24E144085F2569BF";

    /** The bytes before the samples of a file with {@link #mothComment}. Marks lie on the file's grid of 512. */
    public static final int MOTH_HEADER_BYTES = 488;

    private RecorderFiles() {}

    /** One entry of a HARP's table, and its samples. */
    public record HarpPiece(Instant start, byte[] samples) {}

    /** Samples that a SoundTrap dropped before a frame of the file, and the zeros that were put there, if any. */
    public record Gap(long frame, long micros, long zeros) {}

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    public static byte[] chunk(String id, byte[] body) {
        return join(text(id), fields(4).putInt(body.length).array(), body, new byte[body.length % 2]);
    }

    /** With chunks before and behind the samples. */
    public static byte[] wav(int rateHz, int channels, byte[] before, byte[] samples, byte[] behind) {
        ByteBuffer format =
                fields(16).putShort((short) 1).putShort((short) channels).putInt(rateHz);
        format.putInt(2 * channels * rateHz).putShort((short) (2 * channels)).putShort((short) 16);
        return chunk("RIFF", join(text("WAVE"), chunk("fmt ", format.array()), before, chunk("data", samples), behind));
    }

    /** A whole XWAV file of instrument DL01, with a header of version 0, 1 or 2. */
    public static byte[] harp(int version, int rateHz, int channels, List<HarpPiece> pieces) {
        int extra = version == 2 ? 4 * channels : 0;
        ByteBuffer table = fields(56 + extra + pieces.size() * (32 + extra));
        table.put((byte) version).put(11, text("DL01")).putShort(36, (short) pieces.size());
        int place = 52 + table.capacity();
        for (int i = 0; i < pieces.size(); i++) {
            LocalDateTime time = LocalDateTime.ofInstant(pieces.get(i).start(), ZoneOffset.UTC);
            int bytes = pieces.get(i).samples().length;
            table.position(56 + extra + i * (32 + extra));
            table.put((byte) (time.getYear() - 2000))
                    .put((byte) time.getMonthValue())
                    .put((byte) time.getDayOfMonth());
            table.put((byte) time.getHour()).put((byte) time.getMinute()).put((byte) time.getSecond());
            table.putShort((short) (time.getNano() / 1_000_000));
            table.putInt(place).putInt(bytes).putInt(bytes / 512).putInt(rateHz).put((byte) 1);
            place += bytes;
        }
        byte[] samples = join(pieces.stream().map(HarpPiece::samples).toArray(byte[][]::new));
        return wav(rateHz, channels, chunk("harp", table.array()), samples, NONE);
    }

    /** The chunk before an AudioMoth's samples, for a time such as {@code 12:00:00 01/03/2026 (UTC+2)}. */
    public static byte[] mothComment(String time, boolean triggered) {
        return mothList("Recorded at " + time + " by AudioMoth " + MOTH_ID + " at medium gain while battery was 4.1V."
                + (triggered ? " Amplitude threshold was 512 with 0s minimum trigger duration." : ""));
    }

    /** The same with any comment. */
    public static byte[] mothList(String comment) {
        return chunk(
                "LIST",
                join(
                        text("INFO"),
                        chunk("ICMT", Arrays.copyOf(text(comment), 384)),
                        chunk("IART", Arrays.copyOf(text("AudioMoth " + MOTH_ID), 32))));
    }

    /** 256 samples that stand for so many blocks of 256. */
    public static byte[] mothSilence(int blocks) {
        ByteBuffer mark = fields(512);
        for (int bit = 0; bit < 32; bit++) {
            mark.putShort((short) (2 * (blocks >> bit & 1) - 1));
        }
        return mark.array();
    }

    /** A SoundTrap's STEM.log.xml. A click detector's handler comes first, with a start and a gap of its own. */
    public static String soundTrapLog(Instant start, int rateHz, long frames, List<Gap> gaps) {
        String setUp = "<CFG ID=\"%s\" FTYPE=\"wav\">\n<FS> %s </FS>\n<SUFFIX> %s </SUFFIX>\n</CFG>\n";
        return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<ST>\n<EVENT><HARDWARE_ID> 5001 </HARDWARE_ID></EVENT>\n"
                + setUp.formatted(7, rateHz, "dwv")
                + setUp.formatted(4, rateHz, "wav")
                + events(7, start.plusSeconds(17), 500, List.of(new Gap(100, 9_000_000, 0)))
                + events(4, start, frames, gaps)
                + "</ST>\n";
    }

    private static String events(int id, Instant start, long frames, List<Gap> gaps) {
        String event = "<PROC_EVENT ID=\"" + id + "\">\n<WavFileHandler %s=\"%s\" />\n</PROC_EVENT>\n";
        StringBuilder events = new StringBuilder();
        for (Gap gap : gaps) {
            events.append(event.formatted(
                    "Info", "Sampling Gap %s us at sample %s (1.5 s), chunk 94".formatted(gap.micros(), gap.frame())));
            events.append(gap.zeros() > 0 ? event.formatted("Info", "added " + gap.zeros() + " zeros") : "");
        }
        return events
                + event.formatted(
                        "SamplingStartTimeUTC", String.format(Locale.ROOT, "%tFT%<tT", start.atOffset(ZoneOffset.UTC)))
                + event.formatted("SamplingStartTimeSubS", start.getNano() / 1000 + " us")
                + event.formatted(
                        "CumulativeSamplingGap",
                        gaps.stream().mapToLong(Gap::micros).sum() + " us")
                + event.formatted("SampleCount", frames);
    }

    /** A GUANO chunk with lines such as {@code TE: 10}. */
    public static byte[] guano(String... lines) {
        return chunk("guan", text("GUANO|Version: 1.0\n" + String.join("\n", lines)));
    }

    private static ByteBuffer fields(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] text(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
