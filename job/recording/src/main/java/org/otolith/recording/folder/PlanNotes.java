package org.otolith.recording.folder;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The warnings about a plan. A warning that applies to many files is given once, with the number of files. */
public final class PlanNotes {
    private final Map<List<String>, Note> notes = new LinkedHashMap<>();
    private final SortedMap<Path, String> skipped = new TreeMap<>();

    private record Note(String sentence, int files) {}

    /** The key tells notes of one kind. */
    void add(String sentence, String... key) {
        notes.merge(
                List.of(key), new Note(sentence, 1), (first, next) -> new Note(first.sentence(), first.files() + 1));
    }

    void skip(Path file, String why) {
        skipped.put(file, why);
    }

    public List<String> sentences() {
        return notes.values().stream()
                .map(note -> note.sentence()
                        + (note.files() == 1 ? "" : " The same applies to %s more.".formatted(note.files() - 1)))
                .toList();
    }

    /** The same without the counts, which change as a folder grows. */
    public List<String> firstSentences() {
        return notes.values().stream().map(Note::sentence).toList();
    }

    /** The recordings that need not be read, each with the reason. */
    public SortedMap<Path, String> skipped() {
        return skipped;
    }
}
