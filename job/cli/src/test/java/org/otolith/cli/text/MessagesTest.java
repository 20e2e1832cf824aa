package org.otolith.cli.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class MessagesTest {
    private static final String ERASE_LINE = "\r\033[K";

    private final StringWriter screen = new StringWriter();
    private final PrintWriter terminal = new PrintWriter(screen);
    private final AtomicLong seconds = new AtomicLong();
    private final Messages messages = new Messages(
            terminal, new ProgressLine(terminal, true, () -> TimeUnit.SECONDS.toNanos(seconds.incrementAndGet())));

    @Test
    void progressStaysOffTheScreenUntilTheOutermostPrintingEnds() {
        messages.progress(1, OptionalDouble.empty());
        messages.aside(() -> {
            messages.aside(() -> terminal.print("reading, "));
            messages.progress(2, OptionalDouble.empty());
            terminal.print("packet");
        });
        messages.progress(3, OptionalDouble.empty());

        assertThat(screen.toString().split(Pattern.quote(ERASE_LINE)))
                .containsExactly("", "0:00:01 so far", "reading, packet", "0:00:03 so far");
    }
}
