package org.otolith.cli.option;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.otolith.cli.text.CliException;
import org.otolith.console.watch.WatchServer;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.KafkaAccess;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where the live console listens. */
public final class ConsoleOptions {
    @Option(names = "--port", paramLabel = "N", description = "The console's port. With 0, any free one.")
    private int port = WatchServer.DEFAULT_PORT;

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description = "The console's address. It has no login, so anyone who reaches it reads the packets.")
    private String listen = "127.0.0.1";

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            split = ",",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "A name that browsers may use for the console, beside its address and localhost.")
    private List<String> hostNames = new ArrayList<>();

    public WatchServer start(KafkaAccess kafka, Profile profile, Optional<Site> site) throws IOException {
        Require.inRange("port", port, 0, 65_535);
        InetSocketAddress address = new InetSocketAddress(listen, port);
        Require.that(
                !address.isUnresolved(),
                "listen is '" + listen + "', which is not an address; give one of this machine's.");
        try {
            return WatchServer.start(
                    address,
                    Stream.concat(hostNames.stream(), Stream.of(listen)).toList(),
                    kafka,
                    profile,
                    site);
        } catch (BindException e) {
            throw CliException.failed(
                    "The console cannot listen on %s:%s (%s); name another with --port or --listen."
                            .formatted(listen, port, e.getMessage()),
                    e);
        }
    }
}
