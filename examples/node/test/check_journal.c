/* The counter in its journal, over the flash of nor.h. Every counter must be above all earlier ones of its key. */
#include "nor.h"

#define SLOTS 4
/* Enough writes and erasures to fill each page twice. */
#define STEPS (4 * (SLOTS + 2))

typedef struct {
    nor chip;
    otolith_flash flash;
    otolith_journal journal;
    otolith_counter counter;
    uint64_t key;
    uint32_t unused; /* no counter from here on has been given for the key */
} node;

/* The journal needs only that each key and block give unrelated bytes. Key 0 stands for an AES that fails. */
static bool scramble(void *key, const uint8_t in[16], uint8_t out[16]) {
    uint64_t state = *(const uint64_t *)key;
    for (unsigned i = 0; i < 32; i++) {
        state = (state ^ (state >> 29) ^ in[i % 16]) * UINT64_C(0xBF58476D1CE4E5B9);
        out[i % 16] = (uint8_t)(state >> 56);
    }
    return *(const uint64_t *)key != 0;
}

static bool boot(node *n, bool new_key) {
    n->chip.off = false;
    memset(&n->journal, 0xA5, sizeof n->journal);
    const uint32_t limit =
        (new_key ? otolith_journal_create : otolith_journal_open)(&n->journal, &n->flash, scramble, &n->key);
    otolith_counter_open(&n->counter, limit, otolith_journal_store, &n->journal);
    return limit != UINT32_MAX;
}

static node *new_node(unsigned slots, bool ecc) {
    static node n;
    n.chip.slots = slots;
    n.chip.ecc = ecc;
    n.chip.cut_in = 0;
    n.chip.erasures[0] = n.chip.erasures[1] = 0;
    for (unsigned slot = 0; slot < 2 * slots; slot++) {
        n.chip.words[slot % 2][slot / 2] = (nor_word){.ones = nor_random_bits(), .touched = true};
    }
    n.flash = (otolith_flash){nor_read, nor_write, nor_erase, &n.chip, slots};
    n.key = nor_random_bits() | 1U;
    n.unused = 0;
    CHECK(!boot(&n, false) && boot(&n, true));
    return &n;
}

static bool take(node *n, uint32_t count) {
    uint32_t first = 0;
    if (otolith_counter_take_many(&n->counter, count, &first) != OTOLITH_COUNTER_OK) {
        return false;
    }
    CHECK(first >= n->unused);
    n->unused = first + count;
    return true;
}

/* Takes counters until the power fails at the write or erasure with this number, or the journal refuses. */
static void run_until_cut(node *n, unsigned step) {
    n->chip.cut_in = step;
    while (take(n, draw(4) ? OTOLITH_COUNTER_BLOCK : 1 + draw(2 * OTOLITH_COUNTER_BLOCK))) {
    }
    n->chip.cut_in = 0;
}

/* Each boot reads the unsteady bits anew. A slot that fails costs one try. */
static bool goes_on(node *n) {
    for (unsigned boots = 0; boots < 2 * SLOTS + 2; boots++) {
        bool taken = false;
        boot(n, false);
        for (unsigned tries = 0; tries <= SLOTS && !taken; tries++) {
            taken = take(n, 1);
        }
        if (!taken) {
            return false;
        }
    }
    return true;
}

static void one_cut_at_any_step_never_stops_the_node(void) {
    for (unsigned trial = 0; trial < 1000 * STEPS; trial++) {
        node *n = new_node(SLOTS, draw(2));
        run_until_cut(n, 1 + trial % STEPS);
        CHECK(n->chip.off && goes_on(n));
    }
}

/* Each cut follows the last closely, so it falls into the recovery. The journal may then refuse, but seldom. */
static void repeated_cuts_never_repeat_a_counter(void) {
    const unsigned trials = 4000 * STEPS;
    unsigned stopped = 0;
    for (unsigned trial = 0; trial < trials; trial++) {
        node *n = new_node(SLOTS, draw(2));
        run_until_cut(n, 1 + trial % STEPS);
        for (unsigned cuts = 1 + draw(12); cuts > 0; cuts--) {
            if (draw(8)) {
                boot(n, false);
            }
            n->chip.off = false; /* without a boot, it was only a write that failed */
            run_until_cut(n, 1 + draw(1 + draw(4)));
        }
        stopped += !goes_on(n);
    }
    printf("Stopped by repeated cuts: %u of %u.\n", stopped, trials);
    CHECK(stopped < trials / 100);
}

static void a_new_key_starts_again_and_the_old_one_cannot(void) {
    for (unsigned trial = 0; trial < 200 * STEPS; trial++) {
        node *n = new_node(SLOTS, draw(2));
        run_until_cut(n, 1 + trial % STEPS);
        const uint64_t old_key = n->key;
        n->key += 2;
        n->unused = 0;
        CHECK(!boot(n, false) && !take(n, 1));
        n->chip.cut_in = 1 + draw(3);
        CHECK(!boot(n, true) && !take(n, 1));
        CHECK(boot(n, true) && goes_on(n) && n->unused < 8 * SLOTS * OTOLITH_COUNTER_BLOCK);
        CHECK(boot(n, true) && take(n, 1)); /* a second creation keeps the limit */
        n->key = old_key;
        CHECK(!boot(n, false) && !take(n, 1));
    }
}

static void damage_never_takes_the_limit_back(void) {
    for (unsigned trial = 0; trial < 1000 * STEPS; trial++) {
        node *n = new_node(SLOTS, true);
        run_until_cut(n, 1 + trial % STEPS);
        const uint32_t damaged = draw(2) ? draw(1U << (2 * SLOTS)) : ((1U << SLOTS) - 1) << (SLOTS * draw(2));
        for (unsigned i = 0; i < 2 * SLOTS; i++) {
            nor_word *word = &n->chip.words[i / SLOTS][i % SLOTS];
            if ((damaged >> i & 1U) && draw(2)) {
                word->unreadable_in_4 = 1 + draw(4);
            } else if (damaged >> i & 1U) {
                word->ones ^= UINT64_C(1) << draw(64);
            }
        }
        goes_on(n);
    }
}

static void other_firmware_or_a_failing_aes_is_refused(void) {
    node *n = new_node(SLOTS, false);
    CHECK(take(n, 1));
    const uint64_t key = n->key;
    n->key = 0;
    CHECK(!boot(n, false) && !boot(n, true));
    n->key = key;
    n->flash.slots = SLOTS - 1;
    CHECK(!boot(n, false));
    n->flash.slots = 1;
    CHECK(!boot(n, true));
    n->flash.slots = SLOTS;
    CHECK(goes_on(n));
}

/* As the README says: a page is erased once for as many blocks as it has slots, even with a reset after each. */
static void resets_cost_no_erasures(void) {
    node *n = new_node(NOR_MAX_SLOTS, true);
    for (unsigned i = 0; i < 4 * NOR_MAX_SLOTS; i++) {
        CHECK(boot(n, false) && take(n, 1) && n->unused == (i + 1) * OTOLITH_COUNTER_BLOCK + 1);
    }
    CHECK(n->chip.erasures[0] == 1 + 4 && n->chip.erasures[1] == 1 + 4);
}

int main(void) {
    one_cut_at_any_step_never_stops_the_node();
    repeated_cuts_never_repeat_a_counter();
    a_new_key_starts_again_and_the_old_one_cannot();
    damage_never_takes_the_limit_back();
    other_firmware_or_a_failing_aes_is_refused();
    resets_cost_no_erasures();
    puts("The journal passed.");
    return EXIT_SUCCESS;
}
