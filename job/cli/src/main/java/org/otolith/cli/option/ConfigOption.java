package org.otolith.cli.option;

import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code --config FILE}: receiver options from a file. A flag on the command line wins over it. */
public final class ConfigOption implements CommandLine.IDefaultValueProvider {
    static final String NAME = "--config";

    private @Nullable YamlFile file;

    @Override
    public @Nullable String defaultValue(CommandLine.Model.ArgSpec argument) {
        CommandSpec command = argument.command();
        OptionSpec config = command == null ? null : command.findOption(NAME);
        Path path = config == null ? null : config.getValue();
        if (path == null || !(argument instanceof OptionSpec option)) {
            return null;
        }
        if (file == null) {
            file = YamlFile.read(path, keys());
        }
        return file.get(keyOf(option), text -> checked(option, text)).orElse(null);
    }

    /** Tries the value alone, so that a complaint can name its line. */
    private static String checked(OptionSpec option, String text) {
        ReceiverOptions alone = new ReceiverOptions();
        Converters.register(new CommandLine(alone)).parseArgs(option.longestName() + "=" + text);
        alone.settings();
        return text;
    }

    private static Set<String> keys() {
        return CommandSpec.forAnnotatedObject(new ReceiverOptions()).options().stream()
                .filter(option -> !option.longestName().equals(NAME))
                .map(ConfigOption::keyOf)
                .collect(Collectors.toSet());
    }

    private static String keyOf(OptionSpec option) {
        return option.longestName().substring(2);
    }
}
