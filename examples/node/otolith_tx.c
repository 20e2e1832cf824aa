/*
 * `start` adds the CRC, encodes and interleaves. `read` adds the pilot, shapes the pulses and mixes to the carrier.
 * Nothing here relies on the width of int, on byte order, or on how a negative number is shifted or narrowed.
 */
#include "otolith_tx.h"

#include "otolith_tables.h"

#define CRC_POLYNOMIAL 0x1021U
#define CRC_START 0xFFFFU
#define FRAME_BYTES (OTOLITH_PAYLOAD_BYTES + 2)
#define CODE_OUTPUTS 3

/* A sequence with the lags 3 and 10 taps bits 10 - 3 and 10 - 10 of its next ten chips. */
#define G1_TAPS 0x081U
#define G2_TAPS 0x197U /* lags 2, 3, 6, 8, 9 and 10 */
#define GOLD_START 0x3FFU
#define GOLD_PERIOD 1023U

/* Bits are counted from the most significant of byte 0. */
static unsigned bit_at(const uint8_t *bytes, unsigned index) {
    return ((unsigned)bytes[index >> 3] >> (7U - (index & 7U))) & 1U;
}

static void flip_bit(uint8_t *bytes, unsigned index) {
    bytes[index >> 3] ^= (uint8_t)(0x80U >> (index & 7U));
}

static unsigned parity(unsigned word) {
    word ^= word >> 8;
    word ^= word >> 4;
    return (0x6996U >> (word & 15U)) & 1U;
}

static void make_frame(uint8_t frame[FRAME_BYTES], const uint8_t payload[OTOLITH_PAYLOAD_BYTES]) {
    unsigned crc = CRC_START; /* whatever is shifted above bit 15 is never read */
    for (unsigned i = 0; i < OTOLITH_PAYLOAD_BYTES; i++) {
        frame[i] = payload[i];
        crc ^= (unsigned)payload[i] << 8;
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = (crc << 1) ^ ((crc & 0x8000U) ? CRC_POLYNOMIAL : 0U);
        }
    }
    frame[FRAME_BYTES - 2] = (uint8_t)(crc >> 8);
    frame[FRAME_BYTES - 1] = (uint8_t)crc;
}

/* Tail-biting: the register starts with the frame's last 8 bits. Its bit 8 is the current input. */
static void encode(uint8_t *coded, const uint8_t frame[FRAME_BYTES]) {
    static const uint16_t generators[CODE_OUTPUTS] = {0557, 0663, 0711};
    unsigned inputs = 0;
    for (unsigned i = 8 * (FRAME_BYTES - 1); i < 8 * FRAME_BYTES; i++) {
        inputs = (inputs >> 1) | (bit_at(frame, i) << 8);
    }
    unsigned outputs = 0;
    unsigned count = 0;
    for (unsigned i = 0; i < 8 * FRAME_BYTES; i++) {
        inputs = (inputs >> 1) | (bit_at(frame, i) << 8);
        for (unsigned k = 0; k < CODE_OUTPUTS; k++) {
            outputs = (outputs << 1) | parity(inputs & generators[k]);
            coded[count++ >> 3] = (uint8_t)outputs; /* the byte is whole at its eighth store */
        }
    }
}

/* a * b modulo 2^64, from 32-bit products. For `*`, a Cortex-M0 would call the compiler's library. */
static uint64_t multiply(uint64_t a, uint64_t b) {
    const uint32_t a0 = (uint32_t)a & 0xFFFFU;
    const uint32_t a1 = (uint32_t)a >> 16;
    const uint32_t b0 = (uint32_t)b & 0xFFFFU;
    const uint32_t b1 = (uint32_t)b >> 16;
    const uint32_t middle = a1 * b0 + (a0 * b0 >> 16);
    const uint32_t carry = (a0 * b1 + (middle & 0xFFFFU)) >> 16;
    const uint32_t cross = (uint32_t)(a >> 32) * (uint32_t)b + (uint32_t)a * (uint32_t)(b >> 32);
    const uint32_t high = a1 * b1 + (middle >> 16) + carry + cross;
    const uint32_t low = (uint32_t)a * (uint32_t)b;
    return (uint64_t)high << 32 | low;
}

/* Long division of `rest` followed by the bits of `word`, since a Cortex-M0 cannot divide. */
static unsigned reduce(unsigned rest, uint32_t word, unsigned modulus) {
    for (unsigned bit = 0; bit < 32; bit++, word <<= 1) {
        rest = (rest << 1) | (unsigned)(word >> 31);
        if (rest >= modulus) {
            rest -= modulus;
        }
    }
    return rest;
}

static uint64_t splitmix64(uint64_t *state) {
    *state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t z = *state;
    z = multiply(z ^ (z >> 30), UINT64_C(0xBF58476D1CE4E5B9));
    z = multiply(z ^ (z >> 27), UINT64_C(0x94D049BB133111EB));
    return z ^ (z >> 31);
}

/* The swaps that would make `order` are made on the bits themselves, which saves its 1200 bytes. */
static void interleave(uint8_t *bits, uint16_t user) {
    uint64_t state = user;
    for (unsigned i = OTOLITH_SYMBOLS - 1; i > 0; i--) {
        const uint64_t x = splitmix64(&state);
        const unsigned j = reduce(reduce(0, (uint32_t)(x >> 32), i + 1), (uint32_t)x, i + 1);
        if (bit_at(bits, i) != bit_at(bits, j)) {
            flip_bit(bits, i);
            flip_bit(bits, j);
        }
    }
}

static uint16_t next_chips(unsigned chips, unsigned taps) {
    return (uint16_t)((chips >> 1) | (parity(chips & taps) << 9));
}

bool otolith_tx_start(otolith_tx *tx, uint16_t user, const uint8_t payload[OTOLITH_PAYLOAD_BYTES]) {
    tx->samples_left = 0;
    if (user < 1 || user > OTOLITH_MAX_USER) {
        return false;
    }
    uint8_t frame[FRAME_BYTES];
    make_frame(frame, payload);
    encode(tx->bits, frame);
    interleave(tx->bits, user);

    /* To delay G2 by `user` chips is to advance it by the rest of its period. */
    tx->g1 = GOLD_START;
    tx->g2 = GOLD_START;
    for (unsigned chip = user; chip < GOLD_PERIOD; chip++) {
        tx->g2 = next_chips(tx->g2, G2_TAPS);
    }
    for (unsigned k = 0; k < OTOLITH_TAPS; k++) {
        tx->window[k] = 0;
    }
    tx->next_symbol = 0;
    tx->pulse_phase = 0;
    tx->carrier_phase = 0;
    tx->samples_left = OTOLITH_PACKET_SAMPLES;
    return true;
}

/* Moves the window on by one symbol. After the last, zeros enter while the pulses die away. */
static void advance(otolith_tx *tx) {
    int32_t symbol = 0;
    if (tx->next_symbol < OTOLITH_SYMBOLS) {
        const int32_t pilot = (((unsigned)tx->g1 ^ tx->g2) & 1U) ? -65536 : 65536;
        const int32_t data = bit_at(tx->bits, tx->next_symbol) ? -1 : 1;
        symbol = pilot + data;
        tx->g1 = next_chips(tx->g1, G1_TAPS);
        tx->g2 = next_chips(tx->g2, G2_TAPS);
        tx->next_symbol++;
    }
    for (unsigned k = 0; k < OTOLITH_TAPS; k++) {
        const int32_t older = tx->window[k];
        tx->window[k] = symbol;
        symbol = older;
    }
}

/*
 * One multiplication a tap filters both branches: the sum is 65536 * in_phase + quadrature. No row of the pulse adds up
 * to 32768, so the sum fits, and adding 32768 to each half parts them.
 */
static uint32_t filter(const int32_t *w, const int16_t *g) {
    const int32_t sum = w[0] * g[0] + w[1] * g[1] + w[2] * g[2] + w[3] * g[3] + w[4] * g[4] + w[5] * g[5] +
                        w[6] * g[6] + w[7] * g[7] + w[8] * g[8] + w[9] * g[9] + w[10] * g[10];
    return (uint32_t)sum + UINT32_C(0x80008000);
}

static int32_t branch(uint32_t half) {
    return (int32_t)(half & 0xFFFFU) - 32768;
}

static int16_t modulate(uint32_t halves, const int16_t *cos_sin) {
    const int32_t q28 = branch(halves >> 16) * cos_sin[0] - branch(halves) * cos_sin[1];
    /* Rounds to Q13, with an offset of 2^30 that keeps the shifted number positive. */
    return (int16_t)((int32_t)(((uint32_t)q28 + UINT32_C(0x40004000)) >> 15) - 32768);
}

size_t otolith_tx_read(otolith_tx *tx, int16_t *samples, size_t count) {
    const size_t sent = count < tx->samples_left ? count : tx->samples_left;
    for (size_t i = 0; i < sent; i++) {
        if (tx->pulse_phase == 0) {
            advance(tx);
        }
        samples[i] = modulate(filter(tx->window, pulse_q14[tx->pulse_phase]), carrier_q14[tx->carrier_phase]);
        if (++tx->pulse_phase == OTOLITH_SAMPLES_PER_SYMBOL) {
            tx->pulse_phase = 0;
        }
        if (++tx->carrier_phase == CARRIER_SAMPLES) {
            tx->carrier_phase = 0;
        }
    }
    tx->samples_left = (uint16_t)(tx->samples_left - sent);
    for (size_t i = sent; i < count; i++) {
        samples[i] = 0;
    }
    return sent;
}

otolith_envelope otolith_tx_skip(otolith_tx *tx, unsigned count) {
    if (count >= tx->samples_left) {
        tx->samples_left = 0;
        return (otolith_envelope){0, 0};
    }
    tx->samples_left = (uint16_t)(tx->samples_left - count);
    unsigned passed = (tx->pulse_phase == 0 ? OTOLITH_SAMPLES_PER_SYMBOL : tx->pulse_phase) + count;
    for (; passed > OTOLITH_SAMPLES_PER_SYMBOL; passed -= OTOLITH_SAMPLES_PER_SYMBOL) {
        advance(tx);
    }
    tx->pulse_phase = (uint8_t)(passed == OTOLITH_SAMPLES_PER_SYMBOL ? 0 : passed);
    const uint32_t halves = filter(tx->window, pulse_q14[passed - 1]);
    return (otolith_envelope){branch(halves >> 16), branch(halves)};
}
