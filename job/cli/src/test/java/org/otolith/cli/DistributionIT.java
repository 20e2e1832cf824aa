package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.cli.support.Processes;
import org.otolith.cli.support.Release;

/** The archive, unpacked in a path with spaces and called through a link from another folder. */
@Timeout(300)
@Tag("slow")
class DistributionIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static Processes processes;
    private static Path home;
    private static Path link;

    @BeforeAll
    static void unpack() throws Exception {
        String name = "otolith-" + System.getProperty("otolith.version");
        Path archive = Path.of("target", name + ".tar.gz").toAbsolutePath();
        Processes.needs("the archive, which -Dquick leaves out", "tar", "-tzf", archive.toString());
        processes = new Processes(Files.createDirectories(folder.resolve("elsewhere")));
        Path parent = Files.createDirectories(folder.resolve("my programs"));
        processes.start(Map.of(), "tar", "-xzf", archive, "-C", parent).succeeds();
        assertThat(parent.toFile().list()).containsExactly(name);
        home = parent.resolve(name);
        Path bin = Files.createSymbolicLink(folder.resolve("bin"), home.resolve("bin"));
        link = Files.createSymbolicLink(folder.resolve("otolith"), folder.relativize(bin.resolve("otolith")));
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(processes).ifPresent(Processes::close);
    }

    private static String otolith(Object... args) throws Exception {
        return processes
                .start(Map.of("XDG_CACHE_HOME", folder.resolve("my cache").toString()), link, List.of(args))
                .succeeds();
    }

    @Test
    void itHoldsWhatAUserNeeds() throws IOException {
        assertThat(List.of(
                        "bin/otolith.cmd",
                        "cluster/otolith-job.jar",
                        "docker/alerts.yaml",
                        "schemas/Packet.avsc",
                        "docs/commands.md",
                        "docs/guides/card.md",
                        "examples/postgres/table.sql",
                        "examples/postgres/positions-table.sql",
                        "CHANGELOG.md",
                        "LICENSE",
                        "NOTICE",
                        "CITATION.cff"))
                .allMatch(file -> Files.isRegularFile(home.resolve(file)));
        assertThat(home.resolve("examples/postgres/insert.sh")).isExecutable();
        assertThat(Files.readString(home.resolve("bin/otolith.cmd"))).startsWith("@echo off\r\n");
        String notices = Files.readString(home.resolve("THIRD-PARTY.txt"));
        List<String> listed = notices.lines()
                .filter(line -> line.matches("\\S+:\\S+:\\S+"))
                .map(line -> line.substring(line.indexOf(':') + 1).replace(':', '-') + ".jar")
                .toList();
        assertThat(home.resolve("lib")
                        .toFile()
                        .list((lib, file) -> file.endsWith(".jar") && !file.startsWith("otolith")))
                .containsExactlyInAnyOrderElementsOf(listed);
    }

    @Test
    void theExamplesWork() throws Exception {
        Path examples = home.resolve("examples");
        assertThat(otolith("--version")).contains("kernels: vector");
        otolith("simulate", examples.resolve("scenario.yaml"), "--seconds", 5, "-o", "harbour");
        assertThat(otolith(
                        "decode",
                        "harbour.wav",
                        "--array",
                        "--config",
                        examples.resolve("otolith.yaml"),
                        "--report",
                        "a page.html"))
                .contains("harbour-ch1", "Transmissions: ", "Wrote a page.html");
        otolith(
                "transmit",
                "--profile",
                examples.resolve("profile.yaml"),
                "--sample-rate",
                48_000,
                "-o",
                "a b.wav",
                "two words");
        assertThat(otolith("decode", "--profile", examples.resolve("profile.yaml"), "a b.wav"))
                .contains("\"two words\"");
    }

    @Test
    void decodeKeepsOneArchiveOfItsClassesAndNeedsNone() throws Exception {
        otolith("transmit", "-o", "hello.wav", "hello");
        String first = otolith("decode", "hello.wav");
        Path cache = folder.resolve("my cache/otolith");
        assertThat(cache.toFile().list()).singleElement().asString().endsWith(".jsa");

        // From a path with spaces, as here, JDK 17 archives only classes of its own.
        Map<String, String> logged = Map.of("OTOLITH_CACHE", cache.toString(), "OTOLITH_JAVA_OPTS", "-Xlog:class+load");
        assertThat(processes
                        .start(logged, link, "decode", "hello.wav")
                        .succeeds()
                        .lines())
                .anyMatch(line -> line.contains("vector.FloatVector source: shared objects file"));

        Path archive = cache.toFile().listFiles()[0].toPath();
        Files.delete(archive);
        Files.writeString(archive, "damaged");
        assertThat(otolith("decode", "hello.wav")).contains("\"hello\"").isEqualTo(first);
        for (String nowhere : List.of("", archive.resolve("no folder").toString())) {
            assertThat(processes
                            .start(Map.of("OTOLITH_CACHE", nowhere), link, "decode", "hello.wav")
                            .succeeds())
                    .isEqualTo(first);
        }
    }

    @Test
    void aJavaThatCannotMakeThatArchiveIsAskedOnce() throws Exception {
        Processes.needs("script", "script", "--version");
        Path java = Files.createDirectories(folder.resolve("no dumps/bin")).resolve("java");
        Files.writeString(java, """
                #!/bin/sh
                case "$*" in *-XX:DumpLoadedClassList*) exit 1 ;; esac
                exec '%s' "$@"
                """.formatted(Processes.JAVA));
        assertThat(java.toFile().setExecutable(true)).isTrue();
        Map<String, String> environment = Map.of(
                "JAVA_HOME", folder.resolve("no dumps").toString(),
                "OTOLITH_CACHE", folder.resolve("no dumps/cache").toString());
        otolith("transmit", "-o", "slow.wav", "slow");
        List<String> onATerminal = List.of("script", "-qec", "../otolith decode slow.wav", "/dev/null");

        assertThat(processes.start(environment, onATerminal).succeeds()).contains("could not prepare", "\"slow\"");
        assertThat(processes.start(environment, onATerminal).succeeds())
                .contains("\"slow\"")
                .doesNotContainIgnoringCase("prepar");
    }

    @ParameterizedTest
    @CsvSource({"wat, watch", "decode --rep, --report", "decode --equalizer ic, ic-rake"})
    void theShellCompletes(String typed, String completed) throws Exception {
        String script = "source \"$1\"; COMP_LINE=$2; COMP_WORDS=($2); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
                + "_complete_otolith 2>/dev/null; echo \"${COMPREPLY[@]}\"";
        assertThat(processes
                        .start(
                                Map.of(),
                                "bash",
                                "-c",
                                script,
                                "bash",
                                home.resolve("completion/otolith.bash"),
                                "otolith " + typed)
                        .succeeds()
                        .strip())
                .isEqualTo(completed);
    }

    @Test
    void theManualsExampleRunsOnTheModemAndItsOwnDependenciesAlone() throws Exception {
        String manual = Files.readString(home.resolve("docs/library.md"));
        assertThat(manual).contains("<version>" + System.getProperty("otolith.version") + "</version>");
        String example = manual.replaceFirst("(?s).*```java\n(.*?)```.*", "$1");
        assertThat(example.lines()).hasSizeLessThanOrEqualTo(10);
        assertThat(runOnTheModemAlone(Files.writeString(folder.resolve("Loopback.java"), example)))
                .isEqualTo("2: hello, lake\n");
    }

    @ParameterizedTest
    @EnumSource
    void aReleasesExampleStillRuns(Release release, @TempDir Path manual) throws Exception {
        assertThat(runOnTheModemAlone(release.copyManualTo(manual).resolve("Loopback.java")))
                .isEqualTo("2: hello, lake\n");
    }

    private static String runOnTheModemAlone(Path source) throws Exception {
        String classPath = Stream.of(home.resolve("lib")
                        .toFile()
                        .listFiles((lib, file) ->
                                file.matches("(otolith-modem|JTransforms|JLargeArrays|commons-math3)-.*")))
                .map(File::toString)
                .collect(Collectors.joining(File.pathSeparator));
        return processes
                .start(Map.of(), Processes.JAVA, "-cp", classPath, source)
                .succeeds();
    }
}
