/*
 * Two pages of NOR flash. A write only clears bits. A write or erasure that is cut leaves each bit that it could change
 * as 0, as 1, or unsteady, which is read differently each time. An erasure can change every bit, since it clears them
 * all before it sets them. With ECC, a word may not be written twice, and one that was cut may be unreadable.
 */
#ifndef NOR_H
#define NOR_H

#include "check.h"
#include "otolith_journal.h"

#include <string.h>

#define NOR_MAX_SLOTS 512

typedef struct {
    uint64_t ones;
    uint64_t unsteady;
    unsigned unreadable_in_4; /* how many reads fail */
    bool touched;             /* by any write since the last whole erasure */
    bool written;             /* by a whole write */
} nor_word;

typedef struct {
    nor_word words[2][NOR_MAX_SLOTS];
    unsigned slots;
    bool ecc;
    bool off;        /* the power has failed, and nothing works until this is cleared */
    unsigned cut_in; /* 1 cuts the next write or erasure, 2 the one after it, and 0 none */
    unsigned long erasures[2];
} nor;

static inline uint64_t nor_random_bits(void) {
    return (uint64_t)draw(UINT32_MAX) << 32 | draw(UINT32_MAX);
}

/* None, few, half, most or all of the bits. The extremes are the hard cases. */
static inline uint64_t nor_some_bits(unsigned share) {
    uint64_t few = UINT64_C(1) << draw(64);
    few |= UINT64_C(1) << draw(64);
    const uint64_t masks[] = {0, few, nor_random_bits(), ~few, UINT64_MAX};
    return masks[share];
}

static inline bool nor_is_cut(nor *chip) {
    chip->off = chip->cut_in > 0 && --chip->cut_in == 0;
    return chip->off;
}

static inline bool nor_read(void *context, unsigned page, unsigned slot, uint8_t record[OTOLITH_RECORD_BYTES]) {
    const nor *chip = context;
    CHECK(page < 2 && slot < chip->slots);
    const nor_word *word = &chip->words[page][slot];
    const uint64_t bits =
        (word->ones & ~word->unsteady) | (word->unsteady ? word->unsteady & nor_some_bits(draw(5)) : 0);
    memcpy(record, &bits, sizeof bits);
    return !chip->off && draw(4) >= word->unreadable_in_4;
}

static inline bool nor_write(void *context, unsigned page, unsigned slot, const uint8_t record[OTOLITH_RECORD_BYTES]) {
    nor *chip = context;
    CHECK(page < 2 && slot < chip->slots);
    if (chip->off) {
        return false;
    }
    nor_word *word = &chip->words[page][slot];
    CHECK(!word->written);
    uint64_t bits = 0;
    memcpy(&bits, record, sizeof bits);
    const bool forbidden = chip->ecc && word->touched; /* by a cut write that was read as blank */
    const bool cut = nor_is_cut(chip);
    const uint64_t cleared = ~bits & (cut ? nor_some_bits(draw(5)) : UINT64_MAX);
    word->unsteady = (word->unsteady | (cut ? ~bits & word->ones & nor_some_bits(draw(5)) : 0)) & ~cleared;
    word->ones &= ~cleared;
    word->touched = true;
    word->written = !cut;
    if (forbidden) {
        word->unreadable_in_4 = 4;
    } else if (chip->ecc && cut && draw(2)) {
        word->unreadable_in_4 = 1 + draw(4);
    }
    return !cut;
}

static inline void nor_erase_partly(const nor *chip, nor_word *word, unsigned share) {
    const uint64_t changed = nor_some_bits(share);
    const uint64_t set = draw(2) ? UINT64_MAX : nor_random_bits();
    word->ones = (word->ones & ~changed) | (changed & set);
    word->unsteady = (word->unsteady & ~changed) | (changed & nor_some_bits(draw(2) * draw(5)));
    word->written = word->written && changed == 0;
    if (chip->ecc && changed != 0) {
        word->unreadable_in_4 = draw(2) * draw(5);
    }
}

static inline bool nor_erase(void *context, unsigned page) {
    nor *chip = context;
    CHECK(page < 2);
    if (chip->off) {
        return false;
    }
    chip->erasures[page]++;
    const bool cut = nor_is_cut(chip);
    const unsigned share = draw(10); /* the same for all words, or each its own */
    for (unsigned slot = 0; slot < chip->slots; slot++) {
        if (cut) {
            nor_erase_partly(chip, &chip->words[page][slot], share < 5 ? share : draw(5));
        } else {
            chip->words[page][slot] = (nor_word){.ones = UINT64_MAX};
        }
    }
    return !cut;
}

#endif
