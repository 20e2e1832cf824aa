package org.otolith.pipeline.restore;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;

class FixedSettingsTest {
    private static final List<String> OF_0_2_0 = List.of(
            "receiver=joint",
            "signal-iterations=3",
            "profile=32000 Hz, 23 bytes in 600 symbols at 6000 a second, roll-off 0.2 within %s symbols"
                    .formatted(Profile.DEFAULT.pulse().halfSpanSymbols()),
            "max-parallelism=120",
            "topic-prefix=otolith");

    @TempDir
    private Path folder;

    private FixedSettings of(String profile, String users) throws IOException {
        String text = profile.replace("ZEROS", "0".repeat(600)).replace("ONES", "1".repeat(600));
        Path file = Files.writeString(folder.resolve("profile.yaml"), text.isEmpty() ? "symbols: 600" : text);
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--profile", file.toString(), "--users", users);
        return FixedSettings.of(options.receiver(), 120, "otolith");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''             | generators: [561, 663, 711] | generators is [557, 663, 711] in the checkpoint
            ''             | crc-polynomial: 0x8005      | crc-polynomial is 0x1021 in the checkpoint
            ''             | crc-start: 0                | crc-start is 0xFFFF in the checkpoint
            ''             | termination: zero-tail      | termination is tail-biting in the checkpoint
            ''             | pilot-2: ZEROS              | pilot-2 is the default in the checkpoint
            pilot-2: ZEROS | pilot-2: ONES               | pilot-2 is the table with the digest
            pilot-2: ZEROS | ''                          | cannot change to the default
            """)
    void aChangedWaveformIsRefusedByItsKey(String before, String after, String cause) throws IOException {
        List<String> stored = of(before, "1-3").lines();
        of(before, "1-3").checkAgainst(stored);
        assertThatThrownBy(() -> of(after, "1-3").checkAgainst(stored)).hasMessageContaining(cause);
    }

    @Test
    void aNewUserMayBringItsOwnTable() throws IOException {
        List<String> stored = of("", "1-3").lines();
        assertThatNoException().isThrownBy(() -> of("pilot-4: ZEROS", "1-4").checkAgainst(stored));
    }

    @Test
    void anEarlierReleasesSentenceIsComparedKeyByKey() throws IOException {
        of("pilot-2: ZEROS", "1-3").checkAgainst(OF_0_2_0);
        assertThatThrownBy(() -> of("carrier-hz: 24000", "1-3").checkAgainst(OF_0_2_0))
                .hasMessageContaining("carrier-hz is 32000 in the checkpoint and cannot change to 24000");
    }
}
