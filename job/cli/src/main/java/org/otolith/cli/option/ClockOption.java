package org.otolith.cli.option;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.feed.Inputs;
import org.otolith.engine.option.ClockFile;
import org.otolith.recording.Notices;
import picocli.CommandLine.Option;

/** {@code --clocks FILE}. */
public final class ClockOption {
    private static final int MAX_NAMES_LENGTH = 200;

    @Option(
            names = "--clocks",
            paramLabel = "FILE",
            description = "Corrects the recorders' times by this table, which sync writes.")
    private @Nullable Path path;

    private final Set<String> typed = new HashSet<>();
    private final Set<String> warned = new HashSet<>();
    private boolean applied;

    public ClockTable table() {
        return path == null ? ClockTable.NONE : ClockFile.read(path, typed::add);
    }

    /** Corrects the inputs' times, and warns once of each hydrophone whose times stay as they are. */
    public void apply(ClockTable table, Inputs inputs, Notices notices) {
        if (path == null) {
            return;
        }
        inputs.correctBy(table);
        // One mistyped name would otherwise drop its row in silence, and the drift with it.
        // The other names from sync are other recorders', unless a hydrophone lacks its row.
        boolean allHaveRows = inputs.hydrophones().stream()
                .allMatch(name -> table.lineOf(name).isPresent());
        Set<String> unused = new TreeSet<>(allHaveRows ? typed : table.lines().keySet());
        inputs.hydrophones().forEach(name -> unused.removeAll(List.of(name, ClockTable.recorderOf(name))));
        if (!applied && !unused.isEmpty()) {
            notices.say("%s has rows for names that are not in the input: %s."
                    .formatted(path, StringUtils.abbreviate(String.join(", ", unused), MAX_NAMES_LENGTH)));
        }
        applied = true;
        for (String hydrophone : inputs.hydrophones()) {
            if (table.lineOf(hydrophone).isEmpty() && warned.add(hydrophone)) {
                notices.warn("%s has no row for %s, so its times stay as they are.".formatted(path, hydrophone));
            }
        }
        if (!inputs.isTimed() && warned.add("")) {
            notices.warn("Some samples have no time for %s to correct; --start gives one.".formatted(path));
        }
    }
}
