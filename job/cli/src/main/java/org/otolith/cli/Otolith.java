package org.otolith.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.otolith.cli.option.Converters;
import org.otolith.cli.text.Terminal;
import org.otolith.modem.kernel.Kernels;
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
        usageHelpAutoWidth = true,
        subcommands = {
            DemoCommand.class,
            RunCommand.class,
            BrokerCommand.class,
            PublishCommand.class,
            TailCommand.class,
            WatchCommand.class,
            DecodeCommand.class,
            TransmitCommand.class,
            SimulateCommand.class,
            EvaluateCommand.class,
            BenchCommand.class
        })
public final class Otolith {
    private Otolith() {}

    public static void main(String[] args) {
        // Unlike System.out, this writer notices a closed pipe.
        PrintWriter out = new PrintWriter(
                new BufferedWriter(
                        new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8)),
                true);
        System.exit(execute(out, new PrintWriter(Terminal.standardError(), true, StandardCharsets.UTF_8), args));
    }

    static CommandLine commandLine() {
        return Converters.register(Parsing.prepare(new CommandLine(new Otolith())));
    }

    /** Runs one command, and returns its exit status. */
    static int execute(PrintWriter out, PrintWriter err, String... args) {
        return commandLine()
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
