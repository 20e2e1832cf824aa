package org.otolith.it.cluster;

import java.io.File;
import java.util.Arrays;
import org.apache.flink.client.deployment.application.ApplicationClusterEntryPoint;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.runtime.resourcemanager.StandaloneResourceManagerFactory;

/** A job manager that runs a jar's main method itself, at every start, as it does on Kubernetes. */
final class ApplicationEntryPoint extends ApplicationClusterEntryPoint {
    private ApplicationEntryPoint(Configuration config, PackagedProgram program) {
        super(config, program, StandaloneResourceManagerFactory.getInstance());
    }

    /** Takes the jar and its arguments. */
    public static void main(String[] args) throws Exception {
        Configuration config = GlobalConfiguration.loadConfiguration();
        PackagedProgram program = PackagedProgram.newBuilder()
                .setJarFile(new File(args[0]))
                .setConfiguration(config)
                .setArguments(Arrays.copyOfRange(args, 1, args.length))
                .build();
        configureExecution(config, program);
        runClusterEntrypoint(new ApplicationEntryPoint(config, program));
    }
}
