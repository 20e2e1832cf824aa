package org.otolith.modem.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

class WarmUpTest {
    private static final int USUAL_RATE_HZ = 192_000;

    /** Each kernel that is asked for, with its size. */
    private static List<String> askedBy(Consumer<Kernels> user) {
        List<String> asked = new ArrayList<>();
        user.accept((Kernels) Proxy.newProxyInstance(
                Kernels.class.getClassLoader(), new Class<?>[] {Kernels.class}, (proxy, method, args) -> {
                    asked.add(
                            args[0] instanceof BandPass filter
                                    ? "fir of %s at %.9f".formatted(filter.envelope.length, filter.radiansPerSample)
                                    : method.getName() + " of " + args[0]);
                    return method.invoke(Kernels.best(), args);
                }));
        return asked;
    }

    @Test
    void itRunsTheKernelsThatTheDefaultProfileStartsWith() {
        assertThat(askedBy(WarmUp::run)).isEqualTo(askedBy(kernels -> {
            kernels.fft(Geometry.of(Profile.DEFAULT).fftSize());
            new ComplexDemodulator(Profile.DEFAULT, USUAL_RATE_HZ, kernels);
        }));
    }
}
