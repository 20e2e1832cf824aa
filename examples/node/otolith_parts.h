/* A long message as the data of several frames, with spares. docs/messages.md has the format. */
#ifndef OTOLITH_PARTS_H
#define OTOLITH_PARTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define OTOLITH_PART_HEADER_BYTES 3
#define OTOLITH_MAX_NEEDED_PARTS 64
/* With the spares. */
#define OTOLITH_MAX_PARTS 128
/* A message's number goes back to 0 here. */
#define OTOLITH_MESSAGE_NUMBERS 2048

/* The fields are private. A struct of zeros has no parts. */
typedef struct {
    const uint8_t *message;
    uint32_t crc;
    uint16_t length;
    uint16_t number;
    uint8_t body_bytes;
    uint8_t needed;
} otolith_parts;

/*
 * Begins a message, which is not copied: it must stay as it is until its last part has been made. `frame_bytes` is
 * OTOLITH_DATA_BYTES for sealed frames, and OTOLITH_PAYLOAD_BYTES for others. Only the remainder of `number` by 2048 is
 * sent. Returns how many parts are needed, or 0 if that is more than 64 or `frame_bytes` is not from 4 to 255.
 */
unsigned otolith_parts_start(otolith_parts *parts, const uint8_t *message, size_t length, uint32_t number,
                             size_t frame_bytes);

/*
 * Writes the `frame_bytes` of one part, in any order. Those after the needed ones are spares. `data` must not overlap
 * the message. Returns false if `index` is 128 or more, or no message has begun.
 */
bool otolith_parts_make(const otolith_parts *parts, unsigned index, uint8_t *data);

#ifdef __cplusplus
}
#endif

#endif
