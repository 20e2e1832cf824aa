/* When to send the copies of a frame. Random waits keep two nodes that collide once from colliding again. */
#ifndef OTOLITH_COPIES_H
#define OTOLITH_COPIES_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define OTOLITH_MAX_COPIES 8

/* From one copy's start to the next one's: a packet, and as long again for its echoes. */
#define OTOLITH_MIN_WAIT_MS 200U

/* The receiver tells copies apart by their waits, to within 6 ms. So no two pairs of copies are equally far apart. */
#define OTOLITH_WAITS_DIFFER_MS 20U

/* The longest `copies-within`. */
#define OTOLITH_MAX_WITHIN_MS UINT32_C(600000)

/* The shortest `copies-within` that leaves room to draw the waits of 1 to 8 copies. */
static inline uint32_t otolith_copies_min_within_ms(unsigned copies) {
    const uint32_t waits = copies - 1U;
    return (220 + 10 * waits * waits) * waits;
}

/*
 * Fills `starts_ms` with the time of each copy, rising from 0 for the first. `copies` counts the first too.
 * `seed` must be new for each frame, also after a reset: a sealed frame's counter, or a number from the hardware's
 * random generator. Two users draw differently from one seed. Returns false if `copies` or `within_ms` is out of range.
 */
bool otolith_copies_draw(uint16_t user, uint32_t seed, unsigned copies, uint32_t within_ms, uint32_t *starts_ms);

#ifdef __cplusplus
}
#endif

#endif
