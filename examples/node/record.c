/*
 * `record TIMER_KHZ DEAD_NS`: one packet's edges in, as `bridge` writes them, and a recording of the voltage between
 * the pins out. It stands in for a bridge with a resistive load, where dead time shortens each pulse, and a recorder.
 */
#include "arguments.h"
#include "otolith_bridge.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define RATE_HZ 192000
#define MAX_DEAD_NS 5000
/* The greatest sample that `send` can write, so both programs show the same supply voltage. */
#define SUPPLY 22000

/* The recorder's low-pass filter removes the third harmonic, which would be aliased. */
#define CUTOFF_CYCLES_PER_SAMPLE (1.0 / 3)
#define FILTER_HALF_SAMPLES 16
#define SLICES_PER_PULSE 8
#define RECORDING_SAMPLES 19600

/* A sinc with a Blackman window, `t` samples from its peak. */
static double filter(double t) {
    const double c = cos(PI * t / FILTER_HALF_SAMPLES);
    const double window = 0.34 + 0.5 * c + 0.16 * c * c;
    const double f = CUTOFF_CYCLES_PER_SAMPLE;
    return window * (fabs(t) < 1e-9 ? 2 * f : sin(2 * PI * f * t) / (PI * t));
}

/* `from` and `to` are in samples. The recording is late by half of the filter. */
static void add_pulse(double *recording, double from, double to, double level) {
    const double slice = (to - from) / SLICES_PER_PULSE;
    for (int i = 0; i < SLICES_PER_PULSE; i++) {
        const double at = from + (i + 0.5) * slice;
        for (int n = (int)at + 1; n <= (int)at + 2 * FILTER_HALF_SAMPLES; n++) {
            recording[n] += level * slice * filter(n - FILTER_HALF_SAMPLES - at);
        }
    }
}

/* Returns false unless standard input held the whole pulses of one packet. */
static bool add_pulses(double *recording, double samples_per_tick, double dead_samples) {
    uint32_t a = 0;
    uint32_t b = 0;
    double level = SUPPLY;
    uint8_t bytes[4];
    size_t length = 0;
    while ((length = fread(bytes, 1, sizeof bytes, stdin)) == sizeof bytes) {
        a += (uint16_t)(bytes[0] + 256U * bytes[1] - a);
        b += (uint16_t)(bytes[2] + 256U * bytes[3] - b);
        const double to = b * samples_per_tick;
        if (b < a || to >= RECORDING_SAMPLES - 2 * FILTER_HALF_SAMPLES - 1) {
            return false;
        }
        add_pulse(recording, fmin(a * samples_per_tick + dead_samples, to), to, level);
        level = -level;
    }
    return length == 0 && b * samples_per_tick > 0.1 * RATE_HZ;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr,
                "Usage: record TIMER_KHZ DEAD_NS < EDGES > FILE, which writes 16-bit little-endian at %ld Hz.\n",
                (long)RATE_HZ);
        return EXIT_USAGE;
    }
    const uint32_t timer_khz = number_argument("TIMER_KHZ", argv[1], OTOLITH_MIN_TIMER_KHZ, OTOLITH_MAX_TIMER_KHZ);
    const uint32_t dead_ns = number_argument("DEAD_NS", argv[2], 0, MAX_DEAD_NS);

    static double recording[RECORDING_SAMPLES];
    if (!add_pulses(recording, RATE_HZ / (1e3 * timer_khz), 1e-9 * dead_ns * RATE_HZ)) {
        fputs("The input is not one packet's edges at this TIMER_KHZ; give the rate that `bridge` had.\n", stderr);
        return EXIT_USAGE;
    }
    for (size_t n = 0; n < RECORDING_SAMPLES; n++) {
        const uint16_t sample = (uint16_t)lround(fmax(INT16_MIN, fmin(INT16_MAX, recording[n])));
        putchar((uint8_t)sample);
        putchar(sample >> 8);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("The samples could not be written");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
