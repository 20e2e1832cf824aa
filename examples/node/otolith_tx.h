/*
 * Otolith's transmitter, for the default profile of docs/waveform.md: a payload in, a DAC's samples out.
 * It uses no heap, floating point, division or library, and keeps nothing outside the caller's struct.
 */
#ifndef OTOLITH_TX_H
#define OTOLITH_TX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A multiple of 6000, from 72000 to 384000. Run `make tables` after a change. */
#define OTOLITH_SAMPLE_RATE_HZ 192000

#define OTOLITH_SYMBOL_RATE_HZ 6000
#define OTOLITH_MAX_USER 1022
#define OTOLITH_PAYLOAD_BYTES 23
#define OTOLITH_SYMBOLS 600
/* The symbols that can reach one sample: the pulse is cut at 5 on each side. */
#define OTOLITH_TAPS 11

#define OTOLITH_SAMPLES_PER_SYMBOL (OTOLITH_SAMPLE_RATE_HZ / OTOLITH_SYMBOL_RATE_HZ)
/* From the first pulse's start to the last one's end, both included. */
#define OTOLITH_PACKET_SAMPLES ((OTOLITH_SYMBOLS + OTOLITH_TAPS - 2UL) * OTOLITH_SAMPLES_PER_SYMBOL + 1)

/* One packet on its way out. The fields are private. A struct of zeros is idle, and gives silence. */
typedef struct {
    uint16_t samples_left;
    uint16_t next_symbol;
    uint16_t g1, g2;                   /* the next 10 chips of the pilot's two sequences, the first in bit 0 */
    uint8_t pulse_phase;               /* samples since a symbol last entered the window */
    uint8_t carrier_phase;             /* samples since the carrier's table began again */
    int32_t window[OTOLITH_TAPS];      /* the latest symbols, newest first, each as 65536 * pilot + data */
    uint8_t bits[OTOLITH_SYMBOLS / 8]; /* coded and interleaved */
} otolith_tx;

/*
 * Begins a packet, in place of any that is under way. The payload is not needed afterwards. This is the slow step,
 * so call it outside the DAC's interrupt. Returns false, and leaves `tx` idle, unless `user` is from 1 to 1022.
 */
bool otolith_tx_start(otolith_tx *tx, uint16_t user, const uint8_t payload[OTOLITH_PAYLOAD_BYTES]);

/*
 * Fills all `count` samples: with the packet's next ones, at an RMS of 8192, and with zeros once it has ended.
 * Returns how many were the packet's. The samples do not depend on the sizes of the pieces.
 */
size_t otolith_tx_read(otolith_tx *tx, int16_t *samples, size_t count);

/* The packet before it is mixed to the carrier. Each branch has an RMS of 16384, and stays within 32767. */
typedef struct {
    int32_t in_phase, quadrature;
} otolith_envelope;

/*
 * For a transmitter with no DAC, in place of otolith_tx_read. Passes over `count` samples, which may be 0, and returns
 * the envelope at the last sample passed so far. That is zero once the packet has ended.
 */
otolith_envelope otolith_tx_skip(otolith_tx *tx, unsigned count);

static inline bool otolith_tx_is_idle(const otolith_tx *tx) {
    return tx->samples_left == 0;
}

/* Rounds a sample of otolith_tx_read for an unsigned 12-bit DAC, where silence is 2048. */
static inline uint16_t otolith_dac12(int16_t sample) {
    return (uint16_t)((uint16_t)((uint16_t)sample + 0x8008U) >> 4);
}

#ifdef __cplusplus
}
#endif

#endif
