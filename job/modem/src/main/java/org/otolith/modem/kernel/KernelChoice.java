package org.otolith.modem.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Picks the vector kernels if the JVM compiles them to SIMD instructions, without which they are very slow. */
final class KernelChoice {
    static final Kernels BEST = choose();

    private KernelChoice() {}

    private static Kernels choose() {
        if ("plain".equals(System.getProperty("otolith.kernels"))) {
            return new PlainKernels("otolith.kernels=plain is set");
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return new PlainKernels("start Java with --add-modules jdk.incubator.vector for the vector ones");
        }
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            boolean stopsEarly = Boolean.parseBoolean(flag(vm, "TieredCompilation"))
                    && Integer.parseInt(flag(vm, "TieredStopAtLevel")) < 4;
            if (stopsEarly || !Boolean.parseBoolean(flag(vm, "UseCompiler"))) {
                return new PlainKernels("the JVM's optimising compiler is off");
            }
            if (!Boolean.parseBoolean(flag(vm, "UseFMA"))) {
                return new PlainKernels("the CPU has no fused multiply-add");
            }
            // By name, so that nothing else links against the incubating module.
            return Class.forName("org.otolith.modem.kernel.vector.VectorKernels")
                    .asSubclass(Kernels.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            return new PlainKernels("the vector ones did not load: " + e);
        }
    }

    private static String flag(HotSpotDiagnosticMXBean vm, String name) {
        return vm.getVMOption(name).getValue();
    }
}
