package org.otolith.modem.kernel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A kernel whose vectors the JIT boxes as objects gives the right result, many times slower. JDK 17 does that to some
 * kernels in a rare launch. So the check fails for a kernel that boxes in the first launch, and in two of four more.
 */
@Tag("slow")
class BoxingTest {
    private static final String JOB = "@../cli/src/dist/lib/jvm.options";
    private static final String DECODE = JOB + " @../cli/src/dist/lib/decode.options";
    private static final String CLUSTER = "--add-modules=jdk.incubator.vector -XX:CompileCommand=quiet"
            + " -XX:CompileCommand=dontinline,org.otolith.modem.kernel.vector.*::*";
    private static final String AVX2 = " -XX:+IgnoreUnrecognizedVMOptions -XX:UseAVX=2";
    private static final int WAIT_S = 30;

    @BeforeAll
    static void needsVectorKernels() {
        assumeTrue(Kernels.best().description().startsWith("vector"));
    }

    @ParameterizedTest
    @ValueSource(strings = {DECODE, DECODE + AVX2, JOB, CLUSTER})
    void noKernelBoxesItsVectors(String flags) throws Exception {
        List<String> suspects = boxingKernels(flags, WAIT_S);
        List<String> again = new ArrayList<>();
        for (int launch = 0; launch < 4 && !suspects.isEmpty(); launch++) {
            again.addAll(boxingKernels(flags, WAIT_S));
        }
        assertThat(suspects).noneMatch(kernel -> Collections.frequency(again, kernel) >= 2);
    }

    @Test
    void aKernelThatBoxesIsNamed() throws Exception {
        String uncompiled = " -XX:CompileCommand=exclude,org.otolith.modem.kernel.vector.VectorAlgebra::power";
        assertThat(boxingKernels(DECODE + uncompiled, 0)).contains("power");
    }

    private static List<String> boxingKernels(String flags, int waitS) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(flags.split(" ")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(BoxingProbe.class.getName(), Integer.toString(waitS)));
        Process probe = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(probe.getInputStream().readAllBytes(), UTF_8);
        assertThat(probe.waitFor()).as(output).isZero();
        return output.lines().filter(line -> !line.contains("incubator")).toList();
    }
}
