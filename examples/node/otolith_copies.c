#include "otolith_copies.h"

/* MurmurHash3's finalizer, which maps no two words to one. */
static uint32_t mix(uint32_t word) {
    word = (word ^ (word >> 16)) * UINT32_C(0x85EBCA6B);
    word = (word ^ (word >> 13)) * UINT32_C(0xC2B2AE35);
    return word ^ (word >> 16);
}

/* From 0 to `max`, each as likely, with no division. */
static uint32_t draw(uint32_t *state, uint32_t max) {
    uint32_t mask = 0;
    while (mask < max) {
        mask = mask << 1 | 1U;
    }
    uint32_t value = 0;
    do {
        *state += UINT32_C(0x9E3779B9);
        value = mix(*state) & mask;
    } while (value > max);
    return value;
}

/* Sorted points in the time that the shortest waits leave, so that every schedule is as likely. */
static void spread(uint32_t *state, unsigned copies, uint32_t slack_ms, uint32_t *starts_ms) {
    starts_ms[0] = 0;
    for (unsigned i = 1; i < copies; i++) {
        const uint32_t point = draw(state, slack_ms);
        unsigned place = i;
        for (; starts_ms[place - 1] > point; place--) {
            starts_ms[place] = starts_ms[place - 1];
        }
        starts_ms[place] = point;
    }
    for (unsigned i = 1; i < copies; i++) {
        starts_ms[i] += (uint32_t)i * OTOLITH_MIN_WAIT_MS;
    }
}

/* Whether two copies, the earlier of them `first` or a later one, are about so far apart. */
static bool has_wait(const uint32_t *starts_ms, unsigned first, unsigned copies, uint32_t wait_ms) {
    for (unsigned i = first; i < copies; i++) {
        for (unsigned j = i + 1; j < copies; j++) {
            const uint32_t other_ms = starts_ms[j] - starts_ms[i];
            if (other_ms < wait_ms + OTOLITH_WAITS_DIFFER_MS && wait_ms < other_ms + OTOLITH_WAITS_DIFFER_MS) {
                return true;
            }
        }
    }
    return false;
}

/* Not only neighbours count, since a hydrophone may lose the copies between two. */
static bool waits_differ(const uint32_t *starts_ms, unsigned copies) {
    for (unsigned i = 0; i < copies; i++) {
        for (unsigned j = i + 1; j < copies; j++) {
            if (has_wait(starts_ms, i + 1, copies, starts_ms[j] - starts_ms[i])) {
                return false;
            }
        }
    }
    return true;
}

bool otolith_copies_draw(uint16_t user, uint32_t seed, unsigned copies, uint32_t within_ms, uint32_t *starts_ms) {
    if (copies < 1 || copies > OTOLITH_MAX_COPIES || within_ms < otolith_copies_min_within_ms(copies) ||
        within_ms > OTOLITH_MAX_WITHIN_MS) {
        return false;
    }
    /* The window's last 64th is left for a slow timer, and for a node that moves away. */
    const uint32_t slack_ms = within_ms - (within_ms >> 6) - (uint32_t)(copies - 1) * OTOLITH_MIN_WAIT_MS;
    uint32_t state = mix(mix(seed) + user);
    do {
        spread(&state, copies, slack_ms, starts_ms);
    } while (!waits_differ(starts_ms, copies));
    return true;
}
