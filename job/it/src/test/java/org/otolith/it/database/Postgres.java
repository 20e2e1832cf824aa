package org.otolith.it.database;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;

/** A PostgreSQL server on loopback, whose zone is not UTC. What lacks the program skips the test. */
public final class Postgres implements AutoCloseable {
    /** Of the database and of its owner. */
    static final String NAME = "otolith";

    private static final Path DEBIAN_VERSIONS = Path.of("/usr/lib/postgresql");
    private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

    /** The server refuses to run as root. Unlike su, setpriv becomes the program, so signals reach it. */
    private static final List<String> AS_OWNER =
            ROOT ? List.of("setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups") : List.of();

    private final int port = EmbeddedBroker.freePort();
    private final String password = UUID.randomUUID().toString();
    private final Processes processes;
    private final Processes.Child server;

    /** Keeps its files in a new folder inside this one. */
    public Postgres(Path parent) throws IOException, InterruptedException {
        Processes.needs("PostgreSQL", program("initdb"), "--version");
        Path folder = Files.createDirectory(parent.resolve("postgres"));
        Path secret = Files.writeString(folder.resolve("password"), password);
        if (ROOT) {
            Files.setPosixFilePermissions(parent, PosixFilePermissions.fromString("rwx--x--x"));
            var owner = folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres");
            Files.setOwner(folder, owner);
            Files.setOwner(secret, owner);
        }
        processes = new Processes(folder);
        List<String> setUp = List.of("--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync");
        processes
                .start(Map.of(), AS_OWNER, program("initdb"), "-Ddata", "-U", NAME, "--pwfile", secret, setUp)
                .succeeds();
        List<String> settings = List.of(
                "--listen_addresses=127.0.0.1",
                "--port=" + port,
                "--unix_socket_directories=",
                "--timezone=America/St_Johns",
                "--fsync=off");
        server = processes
                .start(Map.of(), AS_OWNER, program("postgres"), "-Ddata", settings)
                .await("ready to accept connections");
        psql("postgres", "CREATE DATABASE " + NAME);
    }

    /** Debian keeps the server's programs off the path. */
    private static String program(String name) throws IOException {
        if (!Files.isDirectory(DEBIAN_VERSIONS)) {
            return name;
        }
        try (Stream<Path> versions = Files.list(DEBIAN_VERSIONS)) {
            return versions.filter(version -> Files.exists(version.resolve("bin/initdb")))
                    .max(Comparator.naturalOrder())
                    .map(version -> version.resolve("bin").resolve(name).toString())
                    .orElse(name);
        }
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    String password() {
        return password;
    }

    /** With these variables, a plain {@code psql} reaches the database. */
    public Map<String, String> environment() {
        return Map.of(
                "PGHOST", "127.0.0.1",
                "PGPORT", String.valueOf(port),
                "PGDATABASE", NAME,
                "PGUSER", NAME,
                "PGPASSWORD", password);
    }

    /** The rows that the statements give, with {@code |} between columns, and times in UTC. */
    public List<String> run(String sql) throws IOException, InterruptedException {
        return psql(NAME, sql);
    }

    private List<String> psql(String database, String sql) throws IOException, InterruptedException {
        return processes
                .start(
                        Map.of("PGPASSWORD", password, "PGTZ", "UTC", "PGCLIENTENCODING", "UTF8", "LC_ALL", "C"),
                        program("psql"),
                        List.of("--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--pset=null=NULL"),
                        "postgresql://%s@%s/%s".formatted(NAME, address(), database),
                        "--command=" + sql)
                .succeeds()
                .lines()
                .toList();
    }

    /** Ends the clients that are left, and lets the server free its shared memory, which SIGKILL would not. */
    @Override
    public void close() throws IOException {
        try (processes) {
            processes.start(Map.of(), AS_OWNER, program("pg_ctl"), "stop", "-Ddata", "--mode=immediate", "--no-wait");
            server.process().onExit().join();
        }
    }
}
