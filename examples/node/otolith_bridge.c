/*
 * For each pulse: take the complex envelope at the pulse's time, turn it into a phase and an amplitude, and move the
 * pulse by the phase. A pulse with a half width of x radians gives sin(x) of a square wave's amplitude at the carrier.
 * Times and angles are both counted in steps, of 1/2048 of a carrier cycle.
 */
#include "otolith_bridge.h"

#include "otolith_tables.h"

#define CYCLE 2048U
#define HALF_CYCLE (CYCLE / 2)
#define HALF_CYCLE_BITS 10

/*
 * The phase jumps where the envelope passes near zero. These limits, for one pulse, keep a pin's edges a quarter of a
 * cycle apart, which leaves time to reload the timer.
 */
#define MAX_PHASE_CHANGE 384U
#define MAX_HALF_WIDTH_CHANGE 128U

/* The durations of a step and of a sample, in a unit that makes both whole numbers at any sample rate. */
#define STEP_PARTS ((uint32_t)(OTOLITH_SAMPLE_RATE_HZ / 2000))
#define SAMPLE_PARTS ((uint32_t)CYCLE * (CARRIER_HZ / 2000))

#define FULL_AMPLITUDE 4096U
#define ARCSINE_SHIFT 7

typedef struct {
    uint32_t magnitude; /* times CORDIC's gain, 1.647 */
    unsigned phase;     /* in steps, modulo a cycle */
} polar;

/* CORDIC. It mirrors the vector whenever y would be negative, so that no negative number is shifted. */
static polar to_polar(otolith_envelope envelope) {
    const bool left = envelope.in_phase < 0;
    const bool below = envelope.quadrature < 0;
    uint32_t x = (uint32_t)(left ? -envelope.in_phase : envelope.in_phase);
    uint32_t y = (uint32_t)(below ? -envelope.quadrature : envelope.quadrature);
    unsigned phase = left ? HALF_CYCLE : 0;
    int direction = left == below ? 1 : -1;
    for (unsigned i = 0; i < CORDIC_ROUNDS; i++) {
        const uint32_t down = x >> i;
        x += y >> i;
        phase += (unsigned)(direction * arctangent_steps[i]);
        if (y >= down) {
            y -= down;
        } else {
            y = down - y;
            direction = -direction;
        }
    }
    return (polar){x, phase};
}

static unsigned half_width_for(uint32_t magnitude, uint16_t drive_percent) {
    const uint32_t amplitude = (magnitude * drive_percent >> 5) * AMPLITUDE_SCALE_Q20 >> 15;
    if (amplitude >= FULL_AMPLITUDE) {
        return CYCLE / 4;
    }
    const uint16_t *row = &arcsine_steps[amplitude >> ARCSINE_SHIFT];
    const unsigned fraction = (unsigned)amplitude & ((1U << ARCSINE_SHIFT) - 1);
    return row[0] + ((((unsigned)row[1] - row[0]) * fraction + (1U << (ARCSINE_SHIFT - 1))) >> ARCSINE_SHIFT);
}

static unsigned within(unsigned value, unsigned middle, unsigned limit) {
    if (value > middle + limit) {
        return middle + limit;
    }
    return value + limit < middle ? middle - limit : value;
}

/* Returns the steps from the last pulse's centre to this one's. */
static unsigned follow_envelope(otolith_bridge *bridge) {
    unsigned samples = 0;
    for (; bridge->sample_part >= SAMPLE_PARTS; bridge->sample_part -= SAMPLE_PARTS) {
        samples++;
    }
    const polar wanted = to_polar(otolith_tx_skip(&bridge->tx, samples));
    /* A phase that advances makes the pulse early. */
    const unsigned wanted_interval = (HALF_CYCLE + bridge->phase - wanted.phase) & (CYCLE - 1);
    const unsigned interval = within(wanted_interval, HALF_CYCLE, MAX_PHASE_CHANGE);
    bridge->phase = (uint16_t)(bridge->phase + HALF_CYCLE - interval);
    bridge->sample_part += interval * STEP_PARTS;
    /* The width is a share of this half cycle, which is shorter or longer while the phase changes. */
    const uint32_t angle = half_width_for(wanted.magnitude, bridge->drive_percent);
    const unsigned half_width = (unsigned)((angle * interval + HALF_CYCLE / 2) >> HALF_CYCLE_BITS);
    bridge->half_width = (uint16_t)within(half_width, bridge->half_width, MAX_HALF_WIDTH_CHANGE);
    return interval;
}

/* There are 65536 steps in a millisecond. The product may overflow, since only 16 bits of the tick are needed. */
static uint16_t tick_at(const otolith_bridge *bridge, uint32_t step) {
    return (uint16_t)(step * bridge->timer_khz >> 16);
}

bool otolith_bridge_start(otolith_bridge *bridge, uint16_t user, const uint8_t payload[OTOLITH_PAYLOAD_BYTES],
                          uint32_t timer_khz, uint16_t drive_percent) {
    const bool valid = timer_khz >= OTOLITH_MIN_TIMER_KHZ && timer_khz <= OTOLITH_MAX_TIMER_KHZ && drive_percent >= 1 &&
                       drive_percent <= OTOLITH_MAX_DRIVE_PERCENT;
    bridge->timer_khz = timer_khz;
    bridge->centre = 0;
    bridge->sample_part = 0;
    bridge->phase = 0;
    bridge->half_width = 0;
    bridge->drive_percent = drive_percent;
    bridge->pins_high = false;
    /* User 0 is refused, which leaves `tx` idle. */
    return otolith_tx_start(&bridge->tx, valid ? user : 0, payload);
}

size_t otolith_bridge_read(otolith_bridge *bridge, uint16_t *a, uint16_t *b, size_t count) {
    size_t sent = 0;
    for (size_t i = 0; i < count; i++) {
        /* The packet goes on until its pulses have no width, and then to the next pulse that leaves the pins low. */
        if (!otolith_tx_is_idle(&bridge->tx) || bridge->half_width > 0 || bridge->pins_high) {
            bridge->centre += follow_envelope(bridge);
            bridge->pins_high = !bridge->pins_high;
            sent++;
        } else {
            bridge->centre += HALF_CYCLE;
        }
        a[i] = tick_at(bridge, bridge->centre - bridge->half_width);
        b[i] = tick_at(bridge, bridge->centre + bridge->half_width);
    }
    return sent;
}
