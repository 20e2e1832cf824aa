/* CCM (RFC 3610) for the one case that a frame needs: one block of data, none associated, M = 4 and L = 2. */
#include "otolith_seal.h"

#define BLOCK_BYTES 16
#define COUNTER_BYTES 3
#define TAG_BYTES 4
#define FLAGS_MAC 0x09U    /* 8 * (M - 2) / 2 + (L - 1) */
#define FLAGS_STREAM 0x01U /* L - 1 */

static void put_counter(uint8_t *bytes, uint32_t counter) {
    bytes[0] = (uint8_t)(counter >> 16);
    bytes[1] = (uint8_t)(counter >> 8);
    bytes[2] = (uint8_t)counter;
}

/* The flags, the nonce of 13 bytes, and a number: the data's length for the MAC, or a block's place in the stream. */
static void make_block(uint8_t block[BLOCK_BYTES], uint8_t flags, uint16_t user, uint32_t counter, uint8_t number) {
    block[0] = flags;
    for (unsigned i = 1; i <= 8; i++) {
        block[i] = 0;
    }
    block[9] = (uint8_t)(user >> 8);
    block[10] = (uint8_t)user;
    put_counter(&block[11], counter);
    block[14] = 0;
    block[15] = number;
}

static void xor_into(uint8_t *target, const uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        target[i] ^= bytes[i];
    }
}

bool otolith_seal(otolith_encrypt *encrypt, void *context, uint16_t user, uint32_t counter, const uint8_t *data,
                  size_t length, uint8_t payload[OTOLITH_PAYLOAD_BYTES]) {
    if (user < 1 || user > OTOLITH_MAX_USER || counter >= OTOLITH_COUNTERS || length > OTOLITH_DATA_BYTES) {
        return false;
    }
    uint8_t block[BLOCK_BYTES];
    uint8_t tag[BLOCK_BYTES];
    uint8_t stream[BLOCK_BYTES];

    /* The CBC-MAC. Padding with zeros changes nothing in an XOR. */
    make_block(block, FLAGS_MAC, user, counter, OTOLITH_DATA_BYTES);
    if (!encrypt(context, block, stream)) {
        return false;
    }
    xor_into(stream, data, length);
    if (!encrypt(context, stream, tag)) {
        return false;
    }

    /* Block 0 of the key stream hides the MAC, and block 1 the data. */
    make_block(block, FLAGS_STREAM, user, counter, 0);
    if (!encrypt(context, block, stream)) {
        return false;
    }
    xor_into(tag, stream, TAG_BYTES);
    make_block(block, FLAGS_STREAM, user, counter, 1);
    if (!encrypt(context, block, stream)) {
        return false;
    }
    xor_into(stream, data, length);

    put_counter(payload, counter);
    for (unsigned i = 0; i < OTOLITH_DATA_BYTES; i++) {
        payload[COUNTER_BYTES + i] = stream[i];
    }
    for (unsigned i = 0; i < TAG_BYTES; i++) {
        payload[COUNTER_BYTES + OTOLITH_DATA_BYTES + i] = tag[i];
    }
    return true;
}
