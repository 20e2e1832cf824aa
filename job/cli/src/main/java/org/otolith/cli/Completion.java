package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import picocli.AutoComplete;

/** Writes the script that completes commands and options in bash and zsh. The build runs it. */
public final class Completion {
    private static final Pattern CHOICES = Pattern.compile("(?m)(?<=_option_args=\\().*(?=\\))");

    private Completion() {}

    /** Takes the file to write. */
    public static void main(String[] args) throws IOException {
        // picocli offers an enum's constants, where users write ic-rake for IC_RAKE.
        String script = CHOICES.matcher(AutoComplete.bash("otolith", Otolith.commandLine()))
                .replaceAll(choices -> choices.group().toLowerCase(Locale.ROOT).replace('_', '-'));
        Files.writeString(Path.of(args[0]), script);
    }
}
