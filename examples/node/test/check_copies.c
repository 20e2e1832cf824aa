/* The times of copies, for every count, from the shortest window to the longest. */
#include "check.h"
#include "otolith_copies.h"

static void check_schedule(const uint32_t *starts_ms, unsigned copies, uint32_t within_ms) {
    CHECK(starts_ms[0] == 0 && starts_ms[copies - 1] * 1.015 <= within_ms + 1);
    long waits_ms[OTOLITH_MAX_COPIES * OTOLITH_MAX_COPIES];
    unsigned count = 0;
    for (unsigned i = 0; i < copies; i++) {
        for (unsigned j = i + 1; j < copies; j++) {
            const long wait_ms = (long)starts_ms[j] - (long)starts_ms[i];
            CHECK(wait_ms >= 200);
            for (unsigned k = 0; k < count; k++) {
                CHECK(labs(wait_ms - waits_ms[k]) >= 20);
            }
            waits_ms[count++] = wait_ms;
        }
    }
}

static void copies_fit_the_window_and_their_waits_differ(void) {
    uint32_t starts_ms[OTOLITH_MAX_COPIES];
    for (unsigned copies = 1; copies <= OTOLITH_MAX_COPIES; copies++) {
        const uint32_t least_ms = otolith_copies_min_within_ms(copies);
        const uint32_t windows_ms[] = {least_ms, least_ms + 1000, OTOLITH_MAX_WITHIN_MS};
        for (uint32_t seed = 0; seed < 3000; seed++) {
            CHECK(otolith_copies_draw((uint16_t)(1 + draw(1022)), seed, copies, windows_ms[seed % 3], starts_ms));
            check_schedule(starts_ms, copies, windows_ms[seed % 3]);
        }
        CHECK(!otolith_copies_draw(1, 0, copies, least_ms - 1, starts_ms));
        CHECK(!otolith_copies_draw(1, 0, copies, OTOLITH_MAX_WITHIN_MS + 1, starts_ms));
    }
    CHECK(!otolith_copies_draw(1, 0, 0, 10000, starts_ms));
    CHECK(!otolith_copies_draw(1, 0, OTOLITH_MAX_COPIES + 1, 10000, starts_ms));
}

/* Two second copies in 2 s lie evenly in 1770 ms, so 11 % of them start within a packet's length of each other. */
static void collide_again_only_by_chance(unsigned user_step, int seed_step) {
    unsigned collisions = 0;
    for (uint32_t seed = 1; seed <= 10000; seed++) {
        uint32_t one_ms[2];
        uint32_t other_ms[2];
        CHECK(otolith_copies_draw(7, seed, 2, 2000, one_ms));
        CHECK(otolith_copies_draw((uint16_t)(7 + user_step), seed + (uint32_t)seed_step, 2, 2000, other_ms));
        collisions += labs((long)one_ms[1] - (long)other_ms[1]) < 100;
    }
    CHECK(collisions > 950 && collisions < 1250);
}

int main(void) {
    copies_fit_the_window_and_their_waits_differ();
    collide_again_only_by_chance(1, 0);
    collide_again_only_by_chance(0, 1);
    collide_again_only_by_chance(1, -1);
    puts("The copies passed.");
    return EXIT_SUCCESS;
}
