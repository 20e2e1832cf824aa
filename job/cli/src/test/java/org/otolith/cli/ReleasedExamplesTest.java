package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificData;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Release;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reading;
import org.otolith.schemas.Reject;
import org.otolith.schemas.SampleBlock;
import org.otolith.schemas.Transmission;

/**
 * The config files and schemas that users have copied from 0.2.0 still work. They include all of 0.1.0's example files.
 * A file named {@code page-*} is a block from a page of the manual.
 */
class ReleasedExamplesTest {
    @TempDir
    private static Path folder;

    private static Path examples;

    @BeforeAll
    static void copy() throws IOException {
        examples = Release.V0_2_0.copyManualTo(folder).resolve("examples");
        simulate("scenario.yaml", "harbour", 2);
    }

    private static Path simulate(String scenario, String name, int seconds) {
        Outcome.of("simulate", examples.resolve(scenario), "--seconds", seconds, "-o", examples.resolve(name))
                .lines();
        return examples.resolve(name + ".wav");
    }

    private static RunOptions runOptions(String config) {
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--config", examples.resolve(config).toString());
        return options;
    }

    @Test
    void theConfigFileDecodesItsScenarioAsAnArray() {
        Path config = examples.resolve("otolith.yaml");
        assertThat(Lake.decode(examples.resolve("harbour.wav"), "--array", "--config", config))
                .isNotEmpty()
                .allMatch(transmission -> transmission.path("array").asText().equals("harbour"));
    }

    @ParameterizedTest
    @CsvSource({"short-payloads.yaml, 2", "planning.yaml, 8", "page-simulation.yaml, 2", "page-tones.yaml, 4"})
    void aScenarioGivesPackets(String scenario, int seconds) {
        Path recording = simulate(scenario, scenario.replace(".yaml", ""), seconds);
        assertThat(Lake.packets(Outcome.of("decode", recording, "--users", "1-40", "--format", "jsonl")
                        .lines()))
                .isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"profile.yaml", "page-waveform.yaml"})
    void aProfileCarriesAPacket(String name) {
        Path profile = examples.resolve(name);
        Path file = folder.resolve(name + ".wav");
        Outcome.of("transmit", "--profile", profile, "--sample-rate", 48_000, "--user", 2, "-o", file, "hi")
                .lines();
        assertThat(Outcome.of("decode", "--profile", profile, file).lines()).anyMatch(line -> line.contains("\"hi\""));
    }

    @Test
    void theNodesAndTheirKeysGiveAReading() {
        Path config = examples.resolve("nodes.yaml");
        Path file = folder.resolve("north.wav");
        String sealedInTheManual = "00010298ce3cf6460b12b162820bda6260a65d727c9d0e";
        Outcome.of("transmit", "--user", 7, "-o", file, "--hex", sealedInTheManual)
                .lines();
        assertThat(Lake.decode(file, "--config", config, "--readings"))
                .map(reading -> reading.path("node").asText() + " " + reading.path("values"))
                .containsExactly("north-mooring {\"temperature_c\":8.12,\"battery_v\":3.6}");
    }

    @Test
    void theJobTakesItsArraysAndItsBrokersSettings() {
        assertThat(runOptions("page-arrays.yaml").job().stream().arrays().keyOf("buoy-ch1"))
                .isEqualTo("harbour");
        RunOptions options = runOptions("page-commands.yaml");
        assertThat(options.receiver().users()).containsExactly(1, 2, 3, 7);
        assertThat(options.kafkaAccess().properties()).containsEntry("sasl.mechanism", "SCRAM-SHA-512");
    }

    /** A consumer knows a record by its schema's fingerprint. */
    @Test
    void everySchemaKeepsItsFingerprint() throws IOException {
        for (Class<?> type : List.of(
                SampleBlock.class,
                Packet.class,
                HydrophoneStatus.class,
                Reject.class,
                Transmission.class,
                Reading.class,
                NodeStatus.class)) {
            Path stored = folder.resolve("schemas").resolve(type.getSimpleName() + ".avsc");
            assertThat(SchemaNormalization.toParsingForm(SpecificData.get().getSchema(type)))
                    .isEqualTo(SchemaNormalization.toParsingForm(new Schema.Parser().parse(stored.toFile())));
        }
    }
}
