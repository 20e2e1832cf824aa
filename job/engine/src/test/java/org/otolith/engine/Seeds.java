package org.otolith.engine;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsProvider;
import org.junit.jupiter.params.provider.ArgumentsSource;

/** The seeds of a long parameterized test. A plain build runs the first one, and {@code -Pslow} runs them all. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ArgumentsSource(Seeds.Provider.class)
public @interface Seeds {
    long[] value();

    /** Gives JUnit the seeds that this build runs. */
    final class Provider implements ArgumentsProvider {
        @Override
        public Stream<Arguments> provideArguments(ExtensionContext context) {
            Seeds seeds = context.getRequiredTestMethod().getAnnotation(Seeds.class);
            int count = Boolean.getBoolean("otolith.oneSeed") ? 1 : seeds.value().length;
            return Arrays.stream(seeds.value(), 0, count).mapToObj(Arguments::of);
        }
    }
}
