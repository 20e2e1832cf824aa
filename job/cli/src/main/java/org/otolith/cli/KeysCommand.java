package org.otolith.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.otolith.cli.text.Messages;
import org.otolith.engine.option.Keyring;
import org.otolith.engine.option.ProfileOption;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code otolith keys}. */
@Command(
        name = "keys",
        description =
                "Makes keys for the config's nodes, in the file that node-keys names. Only its owner can read it.")
final class KeysCommand extends Subcommand {
    @Parameters(
            paramLabel = "NODE",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "Give these nodes a new key, and keep their old ones. "
                    + "With no names, each node gets one that has none and does not say 'sealed: false'.")
    private List<String> names = new ArrayList<>();

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws IOException {
        Keyring keyring = config.keyring(profile.profile(), names);
        Messages messages = new Messages(err());
        keyring.warnings().forEach(messages::say);
        List<String> given = keyring.add();
        if (given.isEmpty()) {
            messages.say("No node lacks a key. To give one a new key, name it.");
        } else {
            messages.say("Wrote %s, with a new key for %s.".formatted(keyring.path(), String.join(", ", given)));
            messages.say("Put each new key into its node, with the counter at 0, and start the job again.");
        }
        return 0;
    }
}
