package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.recording.format.WavWriter;

/** The commands that need no broker. */
class CommandsTest {
    @TempDir
    private Path folder;

    private Path hello() {
        Path file = folder.resolve("hello.wav");
        Outcome.of("transmit", "--user", 20, "--sample-rate", 96_000, "-o", file, "hello, lake", "\033[2J")
                .lines();
        return file;
    }

    @Test
    void decodeReadsWhatTransmitWrites() {
        assertThat(Outcome.of(
                                "decode",
                                hello(),
                                "--users",
                                "3,19-21",
                                "--format",
                                "JSONL",
                                "--start",
                                "2026-03-01T13:00:00+01:00")
                        .lines())
                .hasSize(2)
                .first()
                .asString()
                .contains(
                        "\"hydrophone\":\"hello\"",
                        "\"channel\":0",
                        "\"user\":20",
                        "\"offset_s\":0.5008",
                        "\"time\":\"2026-03-01T12:00:00.5008")
                .contains(
                        "\"payload\":\"68656c6c6f2c206c616b65000000000000000000000000\"",
                        "\"snr_db\":",
                        "\"speed_mps\":");
    }

    @Test
    void theTableShowsTextAsTextAndNothingThatATerminalObeys() {
        Outcome outcome = Outcome.of("decode", hello(), "--users", 20, "--hydrophone", "pier\033[31m");
        assertThat(outcome.out())
                .contains("\"hello, lake\"", "1b5b324a", "pier\\u001b[31m")
                .doesNotContain("\033");
    }

    @Test
    void idsFollowTheContent() {
        List<String> first = Outcome.of("decode", hello(), "--users", 20, "--format", "jsonl")
                .lines();
        assertThat(Outcome.of("decode", hello(), "--users", 20, "--format", "jsonl")
                        .lines())
                .isEqualTo(first);
        Path other = folder.resolve("hello.wav");
        Outcome.of("transmit", "--user", 20, "--sample-rate", 96_000, "-o", other, "hello, lake", "other")
                .lines();
        assertThat(Outcome.of("decode", other, "--users", 20, "--format", "jsonl")
                        .lines()
                        .get(0))
                .doesNotStartWith(first.get(0).substring(0, 40));
    }

    @Test
    void aConfigFileSetsOptionsAndAFlagWinsOverIt() throws IOException {
        Path config = Files.writeString(
                folder.resolve("c.yaml"), "\uFEFFusers: [3, 20]\r\nequalizer: IC-Rake\r\n", StandardCharsets.UTF_16LE);
        assertThat(Outcome.of("decode", hello(), "--config", config).lines()).hasSize(3);
        assertThat(Outcome.of("decode", hello(), "--config", config, "--users", 1)
                        .lines())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max-sped: 3|nearest is 'max-speed'",
                "max-speed: 30|between 0 and 10",
                "users: 2|twice",
                "arrays: [a, b]|indented",
                "arrays: {pier: {hydrophone: a}}|nearest is 'hydrophones'",
                "arrays: {pier: {max-delay: 1}}|number of hydrophones",
                "arrays: {pier: {hydrophones: [a, a]}}|twice",
                "bootstrap-server: a:1|nearest is 'bootstrap-servers'",
                "equalizer: best|ic-rake",
                "max-speed: [|not valid YAML"
            })
    void aWrongConfigLineIsNamed(String line, String cause) throws IOException {
        Path config = Files.writeString(folder.resolve("c.yaml"), "users: 1\n" + line);
        Outcome.of("decode", hello(), "--config", config).assertRefused(2, "line 2", cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "decode none.wav|does not exist",
                "publish none.wav|does not exist",
                "decode pom.xml|neither WAV nor FLAC",
                "decode a.wav --max-speed 11|between 0 and 10",
                "decode a.wav --max-speed NaN|between 0 and 10",
                "decode a.wav --users 0-3|between 1 and 1022",
                "decode a.wav --users 5-3|lower number first",
                "decode a.wav --users everyone|as in 1-3,7, or all",
                "decode a.wav --signal-iterations 0|signal-iterations is 0",
                "decode a.wav --equalizer best|ic-rake, rake, linear",
                "decode a.wav --start yesterday|with its zone",
                "decode a.wav --time-zone Mars|Europe/Oslo",
                "decode a.wav --encoding s16le|--sample-rate",
                "decode a.wav --encoding S24_LE --sample-rate 96000|S24_3LE",
                "decode src/main/java|No recording",
                "decode - a.wav|alone",
                "tail --format raven|decode",
                "decode a.wav --config none.yaml|check the path",
                "decode|otolith decode --help",
                "run --parallelism 0|parallelism is 0",
                "run --idle-flush soon|is not a time",
                "run --reorder-window 2min|between 0 and 60",
                "run --kafka-port 70000|between 1 and 65535",
                "run --data-dir pom.xml|--data-dir",
                "broker --partitions 0|partitions is 0",
                "demo --seconds 0|seconds is 0",
                "tail --topic samples|packets, status or rejects",
                "tail --bootstrap-servers nonsense|HOST:PORT",
                "tail --kafka-config none.properties|check the path",
                "transmit --hex xyz|not hex",
                "transmit 123456789012345678901234|carries 23",
                "transmit a --sample-rate 48000|71200",
                "transmit a -o no/such/folder.wav|cannot be written",
                "listen|otolith --help"
            })
    void wrongInputGetsOneSentence(String command, String words) {
        Outcome.of((Object[]) command.split(" ")).assertRefused(2, words);
    }

    @Test
    void noHelpShowsAnEmptyDefault() {
        assertThat(Otolith.commandLine().getSubcommands().values())
                .isNotEmpty()
                .allSatisfy(command -> assertThat(command.getUsageMessage())
                        .doesNotContainPattern("(?m)Default: *(\\[]|\\{}|null|Optional.*)?$"));
    }

    @Test
    void aRateTooLowNamesTheRateFoundAndTheRateNeeded() throws IOException {
        Path file = folder.resolve("audio.wav");
        new WavWriter(file, 44_100, 1).close();
        Outcome.of("decode", file).assertRefused(2, "audio.wav", "44100", "71200");
    }

    @Test
    void aPortInUseIsNamed() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Outcome.of("run", "--kafka-port", taken.getLocalPort(), "--data-dir", folder)
                    .assertRefused(1, "is in use", "--kafka-port");
        }
    }

    @Test
    void aBrokerThatDoesNotAnswerIsNamed() throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + mute.getLocalPort();
            Outcome outcome = Outcome.of("publish", hello(), "--bootstrap-servers", address);
            assertThat(outcome.status()).isOne();
            assertThat(outcome.err()).contains("otolith: No Kafka broker answers at " + address);
        }
    }

    @Test
    void aCommaInAListsItemIsPartOfTheName() throws IOException {
        Path config = Files.writeString(
                folder.resolve("otolith.yaml"),
                "arrays: {a: {hydrophones: ['pier, north', buoy]}, b: {hydrophones: 'x, y'}}");
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--config", config.toString());
        assertThat(options.job().stream().arrays().all())
                .map(HydrophoneArray::hydrophones)
                .containsExactly(List.of("pier, north", "buoy"), List.of("x", "y"));
    }
}
