package org.otolith.modem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds every module to config/packages.txt. It is here because each module's build runs the modem's tests first. */
class PackageOrderTest {
    private static final Path ROOT = Path.of("../..");
    private static final int MAX_CLASSES = 20;
    private static final Pattern PACKAGE = Pattern.compile("(?m)^package org\\.otolith\\.([a-z.]+);");

    /** An import, or a class that is named in full. A name in quotes is loaded at run time, and does not count. */
    private static final Pattern USE = Pattern.compile("(?<!\")org\\.otolith\\.([a-z.]+)\\.[A-Z]\\w*");

    private static final List<Source> SOURCES = new ArrayList<>();
    private static final List<String> ORDER = new ArrayList<>();

    private record Source(String file, String text) {
        String packageName() {
            return PACKAGE.matcher(text).results().findFirst().orElseThrow().group(1);
        }

        Stream<String> usesAgainstTheOrder() {
            int own = ORDER.indexOf(packageName());
            return USE.matcher(text)
                    .results()
                    .filter(use -> ORDER.indexOf(use.group(1)) > own)
                    .map(use -> file + " in " + packageName() + " uses " + use.group());
        }
    }

    @BeforeAll
    static void read() throws IOException {
        Files.readAllLines(ROOT.resolve("config/packages.txt")).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .forEach(ORDER::add);
        try (Stream<Path> modules = Files.list(ROOT.resolve("job"))) {
            for (Path folder : Stream.concat(Stream.of(ROOT.resolve("schemas")), modules)
                    .map(module -> module.resolve("src/main/java"))
                    .filter(Files::isDirectory)
                    .toList()) {
                readSources(folder);
            }
        }
    }

    private static void readSources(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".java")).toList()) {
                SOURCES.add(new Source(file.getFileName().toString(), Files.readString(file)));
            }
        }
    }

    @Test
    void theOrderListsEachPackageOnce() {
        assertThat(SOURCES.stream().map(Source::packageName).distinct()).containsExactlyInAnyOrderElementsOf(ORDER);
    }

    @Test
    void noClassUsesALaterPackage() {
        assertThat(SOURCES.stream().flatMap(Source::usesAgainstTheOrder))
                .as("Uses against the order in config/packages.txt")
                .isEmpty();
    }

    @Test
    void anImportOfALaterPackageIsFound() {
        Source wrong = new Source("Wrong.java", """
                package org.otolith.modem.link;
                import org.otolith.modem.dsp.Fft;
                import static org.otolith.modem.stream.Receiver.Pass;
                """);

        assertThat(wrong.usesAgainstTheOrder())
                .containsExactly("Wrong.java in modem.link uses org.otolith.modem.stream.Receiver");
    }

    @Test
    void noPackageHasMoreThanTwentyClasses() {
        Map<String, Long> classes = SOURCES.stream()
                .filter(source -> !source.file().equals("package-info.java"))
                .collect(Collectors.groupingBy(Source::packageName, Collectors.counting()));

        assertThat(classes)
                .allSatisfy((name, count) -> assertThat(count).as(name).isLessThanOrEqualTo(MAX_CLASSES));
    }
}
