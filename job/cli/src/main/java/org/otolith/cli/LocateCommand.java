package org.otolith.cli;

import java.nio.file.Path;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.text.Messages;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.PositionOutput;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.engine.arrivals.ArrivalTable;
import org.otolith.engine.position.Locator;
import org.otolith.engine.position.LocatorState;
import org.otolith.engine.site.Site;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code otolith locate}. */
@Command(name = "locate", description = "Works out positions from a table of arrivals, from any receivers.")
final class LocateCommand extends Subcommand {
    @Parameters(
            paramLabel = "ARRIVALS.csv",
            showDefaultValue = Visibility.NEVER,
            description = "A table with the columns hydrophone, node and time.")
    private Path table = Path.of("");

    @Option(
            names = "--format",
            paramLabel = "NAME",
            defaultValue = "table",
            description = "table, jsonl, csv or geojson.")
    private OutputFormat format = OutputFormat.TABLE;

    @Override
    public Integer call() throws Exception {
        Site site = requiredSite();
        format.checkForPositions(site);
        Messages messages = new Messages(err());
        try (ResourceScope scope = new ResourceScope(err())) {
            ArrivalTable arrivals =
                    new ArrivalTable(table, site, scope.temporaryFolder("otolith-locate"), messages::warn);
            messages.say("Arrivals: %s, of which %s were echoes.".formatted(arrivals.rows(), arrivals.echoes()));
            RecordPrinter printer = new RecordPrinter(out(), format);
            scope.<AutoCloseable>own(() -> printer::finish);
            PositionOutput output = new PositionOutput(site, printer, messages, position -> {});
            Locator locator = new Locator(site);
            LocatorState state = new LocatorState();
            arrivals.forEachMessage(message -> locator.accept(state, message, output), printer::isClosed);
            locator.finish(state, output);
            if (!printer.isClosed()) {
                output.summarize(locator.soundSpeedMps(state));
            }
        }
        return 0;
    }
}
