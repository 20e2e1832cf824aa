package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.support.Processes;

/** The alert rules, by Prometheus's own tool. {@code MonitoringIT} gives them real metrics. */
class AlertRulesIT {
    private static final Path RULES = Processes.ROOT.resolve("docker/alerts.yaml");

    private static final Path CASES =
            Path.of("src/test/resources/alerts-test.yaml").toAbsolutePath();

    @Test
    void theRulesFireWhenTheyShouldAndComposesPrometheusTakesThem(@TempDir Path folder) throws Exception {
        Processes.needs("promtool", "promtool", "--version");
        try (Processes processes = new Processes(folder)) {
            processes.start(Map.of(), "promtool", "test", "rules", CASES).succeeds();
            assertThat(processes
                            .start(Map.of(), "promtool", "check", "config", RULES.resolveSibling("prometheus.yaml"))
                            .succeeds())
                    .contains("alerts.yaml");
        }
    }

    @Test
    void eachAlertHasACaseAndALineInTheManual() throws Exception {
        List<String> alerts = Pattern.compile("alert: (\\w+)")
                .matcher(Files.readString(RULES))
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(alerts).isNotEmpty();
        assertThat(Files.readString(CASES)).contains(alerts);
        assertThat(Files.readString(Processes.ROOT.resolve("docs/monitoring.md")))
                .contains(alerts);
    }
}
