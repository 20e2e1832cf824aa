package org.otolith.engine.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/** A fleet's table, its keys, and the making of keys. */
class FleetConfigTest {
    private static final String OLD = "a7".repeat(16);
    private static final String NEW = "5c".repeat(16);
    private static final String HEAD = """
            layouts:
              a: [{name: kind, type: uint8, equals: 1}]
              b: [{name: kind, type: uint8, equals: 2}]
            node-keys: keys.yaml
            """;
    private static final String TABLE = """
            user,name,layout,sealed,copies-within,parts,from
            7,north,"a, b",true,1.5s,,
            7,north,b,true,,,2026-04-01T00:00:00Z
            9,"pier, south",a,false,,true,
            """;

    @TempDir
    private Path folder;

    private Path write(String config, String table, String keys) throws IOException {
        Files.writeString(folder.resolve("fleet.csv"), table);
        if (!keys.isEmpty()) {
            Files.writeString(folder.resolve("keys.yaml"), keys);
        }
        return Files.writeString(folder.resolve("otolith.yaml"), HEAD + config);
    }

    private static NodeSet read(Path path) {
        return NodeConfig.read(YamlFile.read(path, NodeConfig.KEYS), path, Profile.DEFAULT);
    }

    private NodeSet read(String table, String keys) throws IOException {
        return read(write("nodes: fleet.csv", table, keys));
    }

    private static void assertIsTheFleet(NodeSet nodes) {
        assertThat(nodes.entries())
                .extracting(
                        Node::name,
                        node -> node.layouts().all().size(),
                        node -> node.keys().size(),
                        Node::sending,
                        Node::from)
                .containsExactly(
                        tuple("north", 2, 2, new Node.Sending(Duration.ofMillis(1500), false), null),
                        tuple("north", 1, 2, Node.Sending.ONCE, Instant.parse("2026-04-01T00:00:00Z")),
                        tuple("pier, south", 1, 0, new Node.Sending(Duration.ZERO, true), null));
        assertThat(frameOf(nodes.of(7).orElseThrow().keys().get(0))).isEqualTo(frameOf(keyOf(NEW)));
        assertThat(nodes.warnings()).isEmpty();
    }

    private static NodeKey keyOf(String hex) {
        return new NodeKey(HexFormat.of().parseHex(hex));
    }

    private static Payload frameOf(NodeKey key) {
        return new Node(7, "any", Layouts.NONE, null, Duration.ZERO, key).frame(new byte[0], 0, Profile.DEFAULT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                TABLE,
                "\ufeffOur fleet;;\r\nUser;Name;Layout;Sealed;Copies within;Parts;From;Notes\r\n"
                        + "7,00;north;[a, b];TRUE;1,5;;;first\r\n;;;;;;;\r\n7;north;b;yes;;;2026/4/1 0:00;\r\n"
                        + "9;pier, south\u00a0;a;FALSE;;1;;\r\n",
                "name\tuser\tfrom\tlayout\tparts\tcopies_within\tsealed\t# serial\nnorth\t7\t2026-04-01\tb\t\t\t\tX1\n"
                        + "north\t7\t\ta;b\t\t1500ms\npier, south\t9\t\ta\ttrue\t\t0\n"
            })
    void theTableReadsAlikeAsSpreadsheetsSaveIt(String table) throws IOException {
        assertIsTheFleet(read(table, "7: [%s, %s]".formatted(NEW, OLD)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"7: [ 'NEW' ,\"OLD\", ]", "7:\n  - NEW # April\n\n  - 0xOLD", "7: NEW, OLD"})
    void theConfigWithNoBreakSpacesAndAnyListOfKeysReadsAlike(String keys) throws IOException {
        String config = """
                nodes:
                  - {user: 7, name: north, layout: [a, b], copies-within: 1.5s}
                  - {user: 7, name: north, layout: b, from: 2026-04-01T02:00+02:00}
                  - user: 9
                    name: pier, south
                    layout: a
                    parts: true
                    sealed: false
                """;
        String typed = keys.replace("NEW", NEW).replace("OLD", OLD);
        assertIsTheFleet(read(write(config.replace(' ', '\u00a0'), "", typed.replace(' ', '\u00a0'))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2026-04-01T00:00:00Z | 01/04/2026  | fleet.csv, line 3: from: '01/04/2026' is not a time with its year first
            2026-04-01T00:00:00Z | ''          | fleet.csv, line 3: user 7 is given twice
            "pier, south"        | ''          | fleet.csv, line 4: 'name' is missing
            "pier, south"        | north       | fleet.csv, line 4: the name 'north' is given twice
            1.5s                 | 11min       | fleet.csv, line 2: copies-within is 660
            a,false              | a,true      | fleet.csv, line 4: pier, south is sealed, and has no key
            ,true,               | ,false,     | keys.yaml, line 1: user 7 says 'sealed: false'
            parts,from           | parts,parts | two columns named parts
            """)
    void anErrorNamesItsFileLineAndCause(String good, String bad, String cause) {
        assertThatThrownBy(() -> read(TABLE.replace(good, bad), "7: " + OLD)).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            "nodes:~  - user: 7~    name:~"                    | line 7: 'name' has no value; it needs one
            "nodes:~  - user: 7~    name:north~    layout: a~" | line 7: this is not valid YAML
            "nodes: [{user: 7, name: a, layout: }]"            | line 5: 'layout' has no value; give one, or leave
            """)
    void aFaultOfTypingIsBlamedOnItsOwnLine(String config, String cause) {
        assertThatThrownBy(() -> read(write(config.replace('~', '\n'), "", "7: " + OLD)))
                .hasMessageContaining(cause);
    }

    @Test
    void aNodeWithNoKeyAndAColumnThatIsNotReadAreNamed() throws IOException {
        assertThat(read(TABLE.replace("sealed", "seald"), "7: " + OLD).warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("are not read: seald."),
                        warning -> assertThat(warning).contains("no key for pier, south.", "sealed: false"));
    }

    private static List<String> addKeys(Path path, String... names) throws IOException {
        return NodeConfig.keyring(YamlFile.read(path, NodeConfig.KEYS), path, Profile.DEFAULT, List.of(names))
                .add();
    }

    @Test
    void keysAreMadeForThoseThatLackOneIntoAFileOfTheOwnersAlone() throws IOException {
        Path config = write("nodes: fleet.csv", TABLE + "10,east,a,,,,\n", "");
        Path keys = folder.resolve("keys.yaml");

        assertThat(addKeys(config)).containsExactly("north", "east");

        assertThat(Files.getPosixFilePermissions(keys)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(read(config).all().stream()
                        .flatMap(node -> node.keys().stream())
                        .map(FleetConfigTest::frameOf))
                .hasSize(2)
                .doesNotHaveDuplicates();
        String first = Files.readString(keys);
        assertThat(addKeys(config)).isEmpty();
        assertThat(keys).hasContent(first);
    }

    @Test
    void aNewKeyComesBeforeTheOldOnesWhichStayWithTheirComments() throws IOException {
        Path config = write("nodes: fleet.csv", TABLE, "# Secret\n7:\n  - %s # April\n  - %s\n".formatted(NEW, OLD));

        assertThat(addKeys(config, "north")).containsExactly("north");

        assertThat(Files.readString(folder.resolve("keys.yaml")))
                .matches("# Secret\n7: \\[\\p{XDigit}{32}, %s, %s]  # April\n".formatted(NEW, OLD));
        assertThatThrownBy(() -> addKeys(config, "pier, south")).hasMessageContaining("sealed: false");
        assertThatThrownBy(() -> addKeys(config, "west")).hasMessageContaining("No node is named 'west'");
    }

    @Test
    void aNewKeyForOneNodeNeedsNoRoomInTheOthersFrames() throws IOException {
        Path config = Files.writeString(folder.resolve("otolith.yaml"), """
                layouts: {long: [{name: x, type: uint8, count: 20}]}
                nodes: [{user: 7, name: north}, {user: 8, name: south, layout: long}]
                node-keys: keys.yaml
                """);
        assertThatThrownBy(() -> addKeys(config)).hasMessageContaining("'sealed: false'");
        assertThat(addKeys(config, "north")).containsExactly("north");
    }

    @Test
    void copiesThatMayReachTheNextMessageAreWarnedOf() throws IOException {
        String nodes =
                "nodes: [{user: 7, name: a}, {user: 8, name: b, sealed: false, expect-every: 60, copies-within: 30}]";
        assertThat(read(write(nodes, "", "7: " + OLD)).warnings())
                .singleElement()
                .asString()
                .contains("b has no key", "lower copies-within");
    }

    @Test
    void theReceiverPoolsAUsersCopiesForTheLongestTimeOfItsEntries() throws IOException {
        NodeSet nodes = read(TABLE, "7: " + NEW);

        assertThat(nodes.addTo(ReceiverSettings.of(ReceiverKind.JOINT)).copiesWithin())
                .isEqualTo(Map.of(7, Duration.ofMillis(1500)));
    }
}
