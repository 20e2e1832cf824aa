/*
 * The message's block is its length in 2 bytes, its bytes, padding and a CRC-32. It is never stored: each of its bytes
 * is worked out when a part needs it. Needed part i is row i of the block. Spare j is the sum of all rows i, each
 * divided by (j xor i) in GF(256).
 */
#include "otolith_parts.h"

#include "otolith_pad.h"

#define LENGTH_BYTES 2U
#define CRC_BYTES 4U
#define CRC_POLYNOMIAL UINT32_C(0xEDB88320) /* zlib's, reflected */
#define FIELD_POLYNOMIAL 0x11DU

static unsigned multiply(unsigned a, unsigned b) {
    unsigned product = 0;
    for (; b != 0; b >>= 1) {
        product ^= (b & 1U) ? a : 0U;
        a = (a << 1) ^ ((a & 0x80U) ? FIELD_POLYNOMIAL : 0U);
    }
    return product;
}

/* The power 254, which is 2 + 4 + ... + 128. */
static unsigned inverse(unsigned element) {
    unsigned product = 1;
    for (unsigned i = 0; i < 7; i++) {
        element = multiply(element, element);
        product = multiply(product, element);
    }
    return product;
}

static unsigned block_bytes(const otolith_parts *parts) {
    return (unsigned)parts->needed * parts->body_bytes;
}

static uint8_t block_byte(const otolith_parts *parts, unsigned place) {
    if (place < LENGTH_BYTES) {
        return (uint8_t)(place == 0 ? parts->length >> 8 : parts->length);
    }
    if (place - LENGTH_BYTES < parts->length) {
        return parts->message[place - LENGTH_BYTES];
    }
    const unsigned after = block_bytes(parts) - 1 - place;
    return after < CRC_BYTES ? (uint8_t)(parts->crc >> (8 * after)) : otolith_pad_byte(place);
}

static uint32_t block_crc(const otolith_parts *parts) {
    uint32_t crc = UINT32_MAX;
    for (unsigned place = 0; place < block_bytes(parts) - CRC_BYTES; place++) {
        crc ^= block_byte(parts, place);
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = (crc >> 1) ^ ((crc & 1U) ? CRC_POLYNOMIAL : 0U);
        }
    }
    return ~crc;
}

unsigned otolith_parts_start(otolith_parts *parts, const uint8_t *message, size_t length, uint32_t number,
                             size_t frame_bytes) {
    parts->needed = 0;
    if (frame_bytes <= OTOLITH_PART_HEADER_BYTES || frame_bytes > UINT8_MAX) {
        return 0;
    }
    parts->body_bytes = (uint8_t)(frame_bytes - OTOLITH_PART_HEADER_BYTES);
    if (length > (size_t)OTOLITH_MAX_NEEDED_PARTS * parts->body_bytes - LENGTH_BYTES - CRC_BYTES) {
        return 0;
    }
    parts->message = message;
    parts->length = (uint16_t)length;
    parts->number = (uint16_t)(number & (OTOLITH_MESSAGE_NUMBERS - 1U));
    while (block_bytes(parts) < LENGTH_BYTES + length + CRC_BYTES) {
        parts->needed++;
    }
    parts->crc = block_crc(parts);
    return parts->needed;
}

static void add_row(const otolith_parts *parts, unsigned row, unsigned weight, uint8_t *body) {
    for (unsigned i = 0; i < parts->body_bytes; i++) {
        body[i] ^= (uint8_t)multiply(block_byte(parts, row * parts->body_bytes + i), weight);
    }
}

bool otolith_parts_make(const otolith_parts *parts, unsigned index, uint8_t *data) {
    if (parts->needed == 0 || index >= OTOLITH_MAX_PARTS) {
        return false;
    }
    /* The number in 11 bits, the needed parts less one in 6, and the index in 7. */
    const uint32_t header = (uint32_t)parts->number << 13 | (uint32_t)(parts->needed - 1U) << 7 | index;
    data[0] = (uint8_t)(header >> 16);
    data[1] = (uint8_t)(header >> 8);
    data[2] = (uint8_t)header;

    uint8_t *body = &data[OTOLITH_PART_HEADER_BYTES];
    for (unsigned i = 0; i < parts->body_bytes; i++) {
        body[i] = 0;
    }
    if (index < parts->needed) {
        add_row(parts, index, 1, body);
    } else {
        for (unsigned row = 0; row < parts->needed; row++) {
            add_row(parts, row, inverse(index ^ row), body);
        }
    }
    return true;
}
