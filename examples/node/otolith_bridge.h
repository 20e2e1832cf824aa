/*
 * Otolith's transmitter for a timer and a bridge, with no DAC: a payload in, the times of two pins' edges out.
 * Like otolith_tx, on which it builds, it uses no heap, floating point, division or library.
 *
 * Pins A and B each set one half of the bridge, and the transducer is between the halves. Both pins start low. For
 * each half cycle of the carrier, A toggles and then B toggles. Between the two edges the transducer gets a pulse of
 * the supply voltage, positive and negative in turn. The pulse's time sets the phase, and its width the amplitude.
 */
#ifndef OTOLITH_BRIDGE_H
#define OTOLITH_BRIDGE_H

#include "otolith_tx.h"

#ifdef __cplusplus
extern "C" {
#endif

#define OTOLITH_MIN_TIMER_KHZ 1000UL
#define OTOLITH_MAX_TIMER_KHZ 500000UL
#define OTOLITH_MAX_DRIVE_PERCENT 1000U

/* One packet on its way out. The fields are private. A struct of zeros is idle. */
typedef struct {
    otolith_tx tx;
    uint32_t timer_khz;
    uint32_t centre;        /* of the last pulse, in steps since tick 0; a carrier cycle has 2048 steps */
    uint32_t sample_part;   /* how far the next pulse is beyond the last sample that was taken from `tx` */
    uint16_t phase;         /* of the last pulse, in steps */
    uint16_t half_width;    /* of the last pulse, in steps */
    uint16_t drive_percent; /* see otolith_bridge_start */
    bool pins_high;         /* after the last pulse */
} otolith_bridge;

/*
 * Begins a packet, with both pins low and the timer at tick 0. This is the slow step, as otolith_tx_start is.
 *
 * `timer_khz` is the rate at which the timer counts. `drive_percent` is the packet's RMS amplitude, as a percentage of
 * a square wave's. Amplitudes over 100 % are clipped, which no packet reaches at a drive of 50 or less.
 *
 * Returns false, and leaves `bridge` idle, if the user, the timer's rate or the drive (from 1) is out of range.
 */
bool otolith_bridge_start(otolith_bridge *bridge, uint16_t user, const uint8_t payload[OTOLITH_PAYLOAD_BYTES],
                          uint32_t timer_khz, uint16_t drive_percent);

/*
 * Fills all `count` places of `a` and `b` with the ticks, modulo 65536, at which each pin toggles next. One pin's
 * edges are from a quarter to three quarters of a carrier cycle apart (7.8 to 23.4 us), to within a tick.
 *
 * Returns how many of the pulses were the packet's. Both pins are low after its last one. From then on they toggle
 * together, which puts no voltage on the transducer, so the timer may be stopped late.
 */
size_t otolith_bridge_read(otolith_bridge *bridge, uint16_t *a, uint16_t *b, size_t count);

#ifdef __cplusplus
}
#endif

#endif
