package org.otolith.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.cli.support.Processes;

/** The manual's own text, for tests to run. */
public final class Manual {
    private Manual() {}

    /** A page's first block in a language that starts with these words. */
    public static String block(String page, String language, String start) throws IOException {
        Matcher block = Pattern.compile("```" + language + "\n(" + Pattern.quote(start) + ".*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Processes.ROOT.resolve("docs").resolve(page)));
        assertThat(block.find()).as(start).isTrue();
        return block.group(1);
    }
}
