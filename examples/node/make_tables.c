/* Prints otolith_tables.h from the formulas of docs/waveform.md. It runs on the host. */
#include "otolith_tx.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#if OTOLITH_SAMPLE_RATE_HZ % OTOLITH_SYMBOL_RATE_HZ || OTOLITH_SAMPLE_RATE_HZ < 72000 || OTOLITH_SAMPLE_RATE_HZ > 384000
#error "OTOLITH_SAMPLE_RATE_HZ must be a multiple of 6000, from 72000 to 384000."
#endif

#define PI 3.14159265358979323846
#define CARRIER_HZ 32000L
#define ROLL_OFF 0.2
#define HALF_SPAN_SYMBOLS 5
#define STEPS_PER_RADIAN (2048 / (2 * PI))
/* The phase is then right to within a degree. */
#define CORDIC_ROUNDS 7
#define ARCSINE_INTERVALS 32

static long q14(double value) {
    return lround(16384 * value);
}

/* The root raised cosine, `t` symbols from its peak. */
static double pulse(double t) {
    const double a = ROLL_OFF;
    if (fabs(t) > HALF_SPAN_SYMBOLS) {
        return 0;
    }
    if (fabs(t) < 1e-9) {
        return 1 - a + 4 * a / PI;
    }
    if (fabs(fabs(4 * a * t) - 1) < 1e-9) {
        return a / sqrt(2) * ((1 + 2 / PI) * sin(PI / (4 * a)) + (1 - 2 / PI) * cos(PI / (4 * a)));
    }
    return (sin(PI * t * (1 - a)) + 4 * a * t * cos(PI * t * (1 + a))) / (PI * t * (1 - 16 * a * a * t * t));
}

/* Returns the greatest sum of a row's magnitudes, which is the most that any symbols can make of one branch. */
static long print_pulse(void) {
    const int rows = OTOLITH_SAMPLES_PER_SYMBOL;
    long greatest = 0;
    printf("/* Row r, column k: 16384 g(k - 5 + r / %d), rounded. */\n", rows);
    printf("static const int16_t pulse_q14[OTOLITH_SAMPLES_PER_SYMBOL][OTOLITH_TAPS] = {\n");
    for (int r = 0; r < rows; r++) {
        long sum = 0;
        for (int k = 0; k < OTOLITH_TAPS; k++) {
            const long tap = q14(pulse(k - HALF_SPAN_SYMBOLS + (double)r / rows));
            printf("%s%5ld", k ? ", " : "    {", tap);
            sum += labs(tap);
        }
        printf("},\n");
        greatest = sum > greatest ? sum : greatest;
    }
    printf("};\n\n");
    return greatest;
}

static void print_carrier(void) {
    const int lead = HALF_SPAN_SYMBOLS * OTOLITH_SAMPLES_PER_SYMBOL;
    int period = 1;
    while (period * CARRIER_HZ % OTOLITH_SAMPLE_RATE_HZ != 0) {
        period++;
    }
    printf("/* Row i: 16384 times the cosine and sine of the carrier at sample i. Its phase is 0 at sample %d. */\n",
           lead);
    printf("#define CARRIER_SAMPLES %d\n", period);
    printf("static const int16_t carrier_q14[CARRIER_SAMPLES][2] = {\n");
    for (int i = 0; i < period; i++) {
        const double radians = 2 * PI * CARRIER_HZ * (i - lead) / OTOLITH_SAMPLE_RATE_HZ;
        printf("    {%6ld, %6ld},\n", q14(cos(radians)), q14(sin(radians)));
    }
    printf("};\n\n");
}

static void print_bridge(void) {
    double cordic_gain = 1;
    printf("\n/* For the bridge. A step is 1/2048 of a carrier cycle. Entry i: atan(2^-i). */\n");
    printf("#define CARRIER_HZ %ld\n#define CORDIC_ROUNDS %d\n", CARRIER_HZ, CORDIC_ROUNDS);
    printf("static const int16_t arctangent_steps[CORDIC_ROUNDS] = {");
    for (int i = 0; i < CORDIC_ROUNDS; i++) {
        printf("%s%ld", i ? ", " : "", lround(STEPS_PER_RADIAN * atan(ldexp(1, -i))));
        cordic_gain *= hypot(1, ldexp(1, -i));
    }
    printf("};\n\n/* Entry i: asin(i / %d). */\n", ARCSINE_INTERVALS);
    printf("static const uint16_t arcsine_steps[%d] = {", ARCSINE_INTERVALS + 1);
    for (int i = 0; i <= ARCSINE_INTERVALS; i++) {
        printf("%s%3ld,", i % 11 ? " " : "\n    ", lround(STEPS_PER_RADIAN * asin((double)i / ARCSINE_INTERVALS)));
    }
    printf("\n};\n\n/* Takes CORDIC's magnitude of the RMS envelope, times a drive of 100, to 4096. */\n");
    printf("#define AMPLITUDE_SCALE_Q20 %ldU\n", lround(ldexp(4096, 20) / (100 * cordic_gain * 16384 * sqrt(2))));
}

int main(void) {
    printf("/* Written by `make tables`, from make_tables.c. Your own code need not include it. */\n");
    printf("#if OTOLITH_SAMPLE_RATE_HZ != %ld\n", (long)OTOLITH_SAMPLE_RATE_HZ);
    printf("#error \"These tables are for another sample rate; run `make tables`.\"\n#endif\n\n");
    const long branch = print_pulse();
    print_carrier();
    printf("/* Whatever the symbols, a branch stays within %ld and a sample within %.0f. */\n", branch,
           ceil((double)branch / sqrt(2)) + 1);
    print_bridge();
    return branch < 32768 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
