package org.otolith.pipeline.option;

import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.option.Keyring;
import org.otolith.engine.option.NodeConfig;
import org.otolith.engine.option.SiteConfig;
import org.otolith.engine.option.Times;
import org.otolith.engine.option.Words;
import org.otolith.engine.option.YamlFile;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.site.Site;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/**
 * {@code --config FILE}: reads the options of {@code run} from a YAML file. Every command can use the same file, and
 * takes only the keys for which it has options. A flag on the command line overrides the file.
 */
public final class ConfigOption {
    private static final String NAME = "--config";
    private static final String ARRAYS = "arrays";

    @Option(names = NAME, paramLabel = "FILE", description = "Options from a YAML file. A flag wins over it.")
    @Nullable
    Path path;

    /** The arrays that the file names. They have no flag. */
    public ArraySet arrays() {
        if (path == null) {
            return ArraySet.NONE;
        }
        return new ArraySet(read(path)
                .sections(
                        ARRAYS,
                        Set.of("hydrophones", "max-delay", "patience"),
                        (name, keys) -> new HydrophoneArray(
                                name,
                                keys.names("hydrophones", text -> List.of(text.split("\\s*,\\s*")), List::copyOf)
                                        .orElse(List.of()),
                                keys.get("max-delay", Times::parse).orElse(HydrophoneArray.DEFAULT_MAX_DELAY),
                                keys.get("patience", Times::parse).orElse(HydrophoneArray.DEFAULT_PATIENCE))));
    }

    /** The nodes that the file names, with their keys. Only a command that needs the keys asks for them. */
    public NodeSet nodes(Profile profile) {
        return path == null ? NodeSet.NONE : NodeConfig.read(read(path), path, profile);
    }

    /** The nodes' keys, as the command that adds some needs them. */
    public Keyring keyring(Profile profile, List<String> names) {
        if (path == null) {
            throw new SettingException("Keys are made for a config file's nodes; give it with --config.");
        }
        return NodeConfig.keyring(read(path), path, profile, names);
    }

    /** The places of the hydrophones and beacons, if the file gives them. */
    public Optional<Site> site() {
        return path == null ? Optional.empty() : SiteConfig.read(read(path));
    }

    private static YamlFile read(Path path) {
        Stream<String> options = CommandSpec.forAnnotatedObject(new RunOptions()).options().stream()
                .filter(known -> !known.longestName().equals(NAME))
                .map(Defaults::keyOf);
        return YamlFile.read(
                path,
                Stream.of(options, Stream.of(ARRAYS + YamlFile.SECTIONS, SiteConfig.KEY), NodeConfig.KEYS.stream())
                        .flatMap(keys -> keys)
                        .collect(Collectors.toSet()));
    }

    /** Gives the file's values to the options that the command line leaves unset. */
    static final class Defaults implements CommandLine.IDefaultValueProvider {
        private @Nullable YamlFile file;

        @Override
        public @Nullable String defaultValue(CommandLine.Model.ArgSpec argument) {
            CommandSpec command = argument.command();
            OptionSpec config = command == null ? null : command.findOption(NAME);
            Path path = config == null ? null : config.getValue();
            if (command == null
                    || path == null
                    || !(argument instanceof OptionSpec option)
                    || onlySharesAName(option)) {
                return null;
            }
            try {
                if (file == null) {
                    file = read(path);
                }
                return file.get(keyOf(option), text -> checked(option, normal(option, text, path)))
                        .orElse(null);
            } catch (SettingException e) {
                // picocli would bury any other kind in a report of its own.
                throw new CommandLine.ParameterException(command.commandLine(), e.getMessage(), e);
            }
        }

        /** The key {@code links} is for the job. It must not make {@code decode} print links in place of packets. */
        private static boolean onlySharesAName(OptionSpec option) {
            return option.longestName().equals(JobOptions.LINKS)
                    && !(option.userObject() instanceof Field field && field.getDeclaringClass() == JobOptions.class);
        }

        /** A path is relative to the file, so the file works from any folder. */
        private static String normal(OptionSpec option, String text, Path config) {
            if (option.type() == Path.class) {
                return YamlFile.resolve(config, text).toString();
            }
            return option.type() == boolean.class ? String.valueOf(Words.truth(text)) : text;
        }

        /** Tries the value alone, so that a complaint can name its line. */
        private static String checked(OptionSpec option, String text) {
            RunOptions alone = new RunOptions();
            Parsing.parser(alone).parseArgs(option.longestName() + "=" + text);
            alone.checkEach();
            return text;
        }

        private static String keyOf(OptionSpec option) {
            return option.longestName().substring(2);
        }
    }
}
