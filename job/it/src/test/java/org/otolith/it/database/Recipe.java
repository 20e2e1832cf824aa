package org.otolith.it.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.cli.support.Processes;
import org.otolith.it.manual.Manual;
import org.otolith.pipeline.kafka.KafkaAccess;

/** The statements of {@code docs/database.md} at work, with only their addresses and the password replaced. */
public final class Recipe {
    private static final Path TARGET = Path.of("target").toAbsolutePath();

    /** The job gets no more than Flink's distribution has, so the page must name all else. */
    private static final Pattern STOCK_JAR =
            Pattern.compile("(flink-(?!connector-kafka)|log4j-|slf4j-|kryo|minlog|objenesis|reflectasm|javassist|jsr305"
                    + "|snakeyaml-engine|snappy|async-profiler|commons-).*");

    private final Postgres database;
    private final String table;
    private final Processes.Child job;

    Recipe(Processes processes, Path folder, KafkaAccess kafka, Postgres database) throws IOException {
        this(processes, folder, kafka, database, "readings", statements("readings.sql"));
    }

    /** Starts the SQL job, in a zone that is neither UTC nor the server's. The table and the topic must exist. */
    private Recipe(Processes processes, Path folder, KafkaAccess kafka, Postgres database, String table, String sql)
            throws IOException {
        this.database = database;
        this.table = table;
        Path script = Files.writeString(
                folder.resolve(table + ".sql"),
                sql.replace(
                                "/opt/connectors",
                                TARGET.resolve("flink-connectors").toString())
                        .replace("broker:9092", kafka.bootstrapServers())
                        .replace("database:5432", database.address())
                        .replace("change-me", database.password()));
        job = processes.start(
                Map.of(),
                Processes.JAVA,
                List.of("-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"),
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Duser.timezone=Asia/Kathmandu",
                "-Djava.io.tmpdir=" + Files.createTempDirectory(folder, "sql"),
                List.of("-cp", classPath()),
                TARGET.resolve("test-classes/RunSql.java"),
                script);
    }

    static Recipe ofPositions(Processes processes, Path folder, KafkaAccess kafka, Postgres database)
            throws IOException {
        String readings = statements("readings.sql");
        String sql = readings.substring(0, readings.indexOf("CREATE TABLE")) + statements("positions.sql");
        return new Recipe(processes, folder, kafka, database, "positions", sql);
    }

    static String table() throws IOException {
        return Files.readString(Processes.ROOT.resolve("examples/postgres/table.sql"));
    }

    /** The page's block that starts with this name. */
    public static String statements(String name) throws IOException {
        return Manual.block("database.md", "sql", "-- " + name + "\n");
    }

    private static String classPath() throws IOException {
        try (Stream<Path> jars = Files.list(Processes.BUILT.resolve("lib"))) {
            return Stream.concat(
                            jars.filter(jar -> STOCK_JAR
                                    .matcher(jar.getFileName().toString())
                                    .matches()),
                            Stream.of(TARGET.resolve("flink-sql/*")))
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator));
        }
    }

    Processes.Child job() {
        return job;
    }

    void awaitRows(long count) throws IOException, InterruptedException {
        while (Long.parseLong(database.run("SELECT count(*) FROM " + table).get(0)) < count) {
            assertThat(job.process().isAlive()).as(job::text).isTrue();
            Thread.sleep(300);
        }
    }
}
