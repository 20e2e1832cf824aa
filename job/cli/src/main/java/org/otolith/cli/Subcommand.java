package org.otolith.cli;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The base of every command. It gives a command its two output streams. */
abstract class Subcommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    /** For results. */
    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    /** For messages and progress. */
    PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
