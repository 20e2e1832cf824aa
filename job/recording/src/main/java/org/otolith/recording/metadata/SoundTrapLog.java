package org.otolith.recording.metadata;

import static org.otolith.recording.metadata.DamagedMetadataException.require;

import java.io.BufferedInputStream;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.Set;
import java.util.TreeMap;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Parses the XML log that SoundTrap's software writes beside a recording. The log describes several handlers, each of
 * which writes one file. A handler has a {@code CFG} element, and {@code PROC_EVENT} elements with the same {@code ID}.
 * PAMGuard's converter writes all in capitals, so the case of names is ignored. The parser reads no DTD and no entity.
 */
final class SoundTrapLog {
    private static final int MAX_BYTES = 16 << 20;
    private static final int MAX_TAG_CHARS = 1 << 16;
    private static final int MAX_DEPTH = 32;
    private static final int MAX_HANDLERS = 256;

    private final Map<String, Handler> handlers = new LinkedHashMap<>();
    private String device = "";

    /** What writes one file of samples: the recording, the snippets around clicks, or the sensors. */
    static final class Handler {
        static final Set<String> FACTS = Set.of(
                "suffix",
                "fs",
                "samplingstarttimeutc",
                "samplingstarttimesubs",
                "samplecount",
                "cumulativesamplinggap");

        final Map<String, String> facts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

        /** Its {@code Info} entries, in order. */
        final List<String> notes = new ArrayList<>();

        boolean wrote;

        String fact(String name) {
            return facts.getOrDefault(name, "");
        }

        private void add(String name, String value) {
            if (name.equalsIgnoreCase("Info")) {
                notes.add(value.trim());
            } else if (FACTS.contains(name.toLowerCase(Locale.ROOT))) {
                facts.putIfAbsent(name, value.trim());
            }
        }
    }

    /** The parser holds a whole tag or comment in memory, so it gets only so much between two events. */
    private static final class LimitedReader extends FilterReader {
        int left = MAX_TAG_CHARS;

        LimitedReader(Reader in) {
            super(in);
        }

        @Override
        public int read(char[] into, int from, int count) throws IOException {
            if (left <= 0) {
                throw new IOException("A tag is too long.");
            }
            int read = super.read(into, from, count);
            left -= read;
            return read;
        }
    }

    private SoundTrapLog() {}

    static SoundTrapLog read(Path file) throws DamagedMetadataException {
        require(Files.isRegularFile(file), "is not a file");
        try (InputStream bytes = new BufferedInputStream(Files.newInputStream(file))) {
            require(Files.size(file) <= MAX_BYTES, "is larger than " + (MAX_BYTES >> 20) + " MiB");
            SoundTrapLog log = new SoundTrapLog();
            log.parse(new LimitedReader(new InputStreamReader(bytes, charset(bytes))));
            return log;
        } catch (IOException e) {
            throw new DamagedMetadataException("cannot be read");
        } catch (XMLStreamException e) {
            throw new DamagedMetadataException("is truncated or is not XML");
        }
    }

    /** By the byte order mark. Left to decode the bytes itself, the parser prints its complaints. */
    private static Charset charset(InputStream bytes) throws IOException {
        bytes.mark(3);
        String start = HexFormat.of().formatHex(bytes.readNBytes(3));
        if (!start.equals("efbbbf")) {
            bytes.reset();
        }
        return start.startsWith("fffe") || start.startsWith("feff") ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
    }

    private void parse(LimitedReader text) throws XMLStreamException, DamagedMetadataException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        XMLStreamReader xml = factory.createXMLStreamReader(text);
        Handler handler = new Handler();
        int depth = 0;
        while (xml.hasNext()) {
            text.left = MAX_TAG_CHARS;
            int event = next(xml);
            require(event != XMLStreamConstants.DTD, "has a DTD, which is never read");
            depth -= event == XMLStreamConstants.END_ELEMENT ? 1 : 0;
            if (event != XMLStreamConstants.START_ELEMENT) {
                continue;
            }
            String name = xml.getLocalName();
            switch (name.toUpperCase(Locale.ROOT)) {
                case "CFG", "PROC_EVENT" ->
                    handler = handlers.computeIfAbsent(
                            String.valueOf(xml.getAttributeValue(null, "ID")).trim(), id -> new Handler());
                case "SUFFIX", "FS" -> handler.add(name, xml.getElementText());
                case "HARDWARE_ID" -> device = xml.getElementText().trim();
                case "WAVFILEHANDLER" -> {
                    handler.wrote = true;
                    for (int i = 0; i < xml.getAttributeCount(); i++) {
                        handler.add(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
                    }
                }
                default -> {}
            }
            depth += xml.isStartElement() ? 1 : 0;
            require(depth <= MAX_DEPTH && handlers.size() <= MAX_HANDLERS, "is not a SoundTrap log");
        }
    }

    /** The JDK's parser lacks the message for a bad character in a DTD, and fails on that instead. */
    private static int next(XMLStreamReader xml) throws XMLStreamException {
        try {
            return xml.next();
        } catch (MissingResourceException e) {
            throw new XMLStreamException(e);
        }
    }

    /** Those that may have written the recording itself. */
    List<Handler> recordingHandlers() {
        List<Handler> named = withSuffix("wav");
        return named.isEmpty() ? withSuffix("") : named;
    }

    private List<Handler> withSuffix(String suffix) {
        return handlers.values().stream()
                .filter(handler -> handler.wrote && handler.fact("SUFFIX").equalsIgnoreCase(suffix))
                .toList();
    }

    String device() {
        return device;
    }
}
