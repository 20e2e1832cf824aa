package org.otolith.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.otolith.cli.text.Terminal;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.WarmUp;
import org.otolith.pipeline.option.Parsing;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Results go to standard output; progress and messages go to standard error. */
@Command(
        name = "otolith",
        description = "Recovers colliding underwater acoustic packets.",
        footer = "%nStart with: otolith demo",
        scope = CommandLine.ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Otolith.Version.class,
        showDefaultValues = true,
        sortOptions = false,
        usageHelpAutoWidth = true)
public final class Otolith {
    /** In the order of the help. */
    private static final List<Class<? extends Subcommand>> COMMANDS = List.of(
            DemoCommand.class,
            RunCommand.class,
            BrokerCommand.class,
            PublishCommand.class,
            TailCommand.class,
            WatchCommand.class,
            DecodeCommand.class,
            SyncCommand.class,
            LocateCommand.class,
            TransmitCommand.class,
            KeysCommand.class,
            InspectCommand.class,
            SimulateCommand.class,
            EvaluateCommand.class,
            BenchCommand.class);

    /** They keep no log, and setting one up for Avro's sake would take a fifth of their start-up. */
    private static final Set<String> WITHOUT_LOG =
            Set.of("decode", "sync", "locate", "transmit", "keys", "inspect", "simulate");

    private Otolith() {}

    public static void main(String[] args) {
        if (args.length > 0 && WITHOUT_LOG.contains(args[0])) {
            System.setProperty("log4j.provider", "org.apache.logging.log4j.simple.internal.SimpleProvider");
            System.setProperty("log4j2.simplelogLevel", "OFF");
        }
        if (args.length > 0 && (args[0].equals("decode") || args[0].equals("sync"))) {
            WarmUp.start();
        }
        // Unlike System.out, this writer notices a closed pipe.
        PrintWriter out = new PrintWriter(
                new BufferedWriter(
                        new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8)),
                true);
        System.exit(execute(out, new PrintWriter(Terminal.standardError(), true, StandardCharsets.UTF_8), args));
    }

    /** Building a command's parser takes time, so if the arguments name a command, only that one is built. */
    static CommandLine commandLine(String... args) {
        List<Class<? extends Subcommand>> named = COMMANDS.stream()
                .filter(command -> args.length > 0
                        && command.getAnnotation(Command.class).name().equals(args[0]))
                .toList();
        CommandLine line = Parsing.parser(new Otolith());
        (named.isEmpty() ? COMMANDS : named).forEach(type -> line.addSubcommand(Subcommand.parser(type)));
        return line;
    }

    /** Runs one command, and returns its exit status. */
    static int execute(PrintWriter out, PrintWriter err, String... args) {
        return commandLine(args)
                .setOut(out)
                .setErr(err)
                .setParameterExceptionHandler(ErrorMessages::usage)
                .setExecutionExceptionHandler((e, command, parsed) -> ErrorMessages.failure(e, command))
                .execute(args);
    }

    /** The version, and which kernels this JVM uses. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version =
                    Objects.requireNonNullElse(Otolith.class.getPackage().getImplementationVersion(), "unpackaged");
            return new String[] {
                "otolith " + version,
                "Java " + Runtime.version(),
                "kernels: " + Kernels.best().description()
            };
        }
    }
}
