package org.otolith.cli;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.otolith.cli.text.OutputFormat;
import org.otolith.engine.option.Words;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.SettingException;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.Parsing;
import org.otolith.sim.evaluate.StudyKind;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The base of every command. It gives a command its two output streams and {@code --config}. */
abstract class Subcommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    final ConfigOption config = new ConfigOption();

    /** Adds {@code --config} as a command's last option, unless one of its groups of options has it already. */
    static CommandLine parser(Class<? extends Subcommand> type) {
        CommandLine line = Parsing.parser(type)
                .registerConverter(OutputFormat.class, new Words<>(OutputFormat.class))
                .registerConverter(Topic.class, new Words<>(Topic.class))
                .registerConverter(StudyKind.class, new Words<>(StudyKind.class));
        Subcommand command = line.getCommand();
        return command.spec.findOption("--config") == null ? line.addMixin("config", command.config) : line;
    }

    Site requiredSite() {
        return config.site()
                .orElseThrow(() -> new SettingException(
                        "Positions need a site; list the hydrophones' places in a file, and give it with --config."));
    }

    /** For results. */
    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    /** For messages and progress. */
    PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
