/*
 * All records of a page are the same: the page's base, and a tag under the node's key. Each slot up to the last that is
 * not blank raises the limit by a block. So a record that is torn, unreadable or unsteady still counts, and one good
 * record is enough to read a page. A write that was cut and left no trace is repeated with the same bytes.
 *
 * When a page is full, the other is erased and gets a record, and then the full one is erased. Only then is the limit
 * stored. So if the newer page is ever lost, there is no older one to go back to.
 */
#include "otolith_journal.h"

#define UNKNOWN UINT32_MAX
#define WORD_BYTES 4
#define TAG_FLAGS 0xFFU /* no block of CCM has these */

/* Leaves room above the last counter for a page that is skipped, and keeps every sum within 32 bits. */
#define MAX_BASE (4 * OTOLITH_COUNTERS)

typedef struct {
    uint32_t base; /* UNKNOWN if no record is good */
    unsigned used; /* slots, up to the last that is not blank */
} page_state;

static void put_word(uint8_t *bytes, uint32_t word) {
    for (unsigned i = WORD_BYTES; i > 0; i--, word >>= 8) {
        bytes[i - 1] = (uint8_t)word;
    }
}

static uint32_t word_at(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* The tag covers all that the limit is computed from, so that other firmware cannot read a lower one. */
static bool make_tag(const otolith_journal *journal, uint32_t base, uint32_t *tag) {
    uint8_t in[16];
    uint8_t out[16];
    put_word(&in[0], (uint32_t)TAG_FLAGS << 24);
    put_word(&in[4], OTOLITH_COUNTER_BLOCK);
    put_word(&in[8], journal->flash->slots);
    put_word(&in[12], base);
    if (!journal->encrypt(journal->key, in, out)) {
        return false;
    }
    *tag = word_at(out);
    return true;
}

/* An unreadable slot is given as one that is neither blank nor good. */
static void read_slot(const otolith_flash *flash, unsigned page, unsigned slot, uint32_t *base, uint32_t *tag) {
    uint8_t record[OTOLITH_RECORD_BYTES];
    const bool readable = flash->read(flash->context, page, slot, record);
    *base = readable ? word_at(record) : UNKNOWN;
    *tag = readable ? word_at(&record[WORD_BYTES]) : 0;
}

/* Returns false if the AES fails. */
static bool scan_page(const otolith_journal *journal, unsigned page, page_state *state) {
    state->base = UNKNOWN;
    state->used = 0;
    for (unsigned slot = 0; slot < journal->flash->slots; slot++) {
        uint32_t base = 0;
        uint32_t tag = 0;
        read_slot(journal->flash, page, slot, &base, &tag);
        if ((base & tag) != UINT32_MAX) {
            state->used = slot + 1;
        }
        if (state->base == UNKNOWN && base <= MAX_BASE) {
            uint32_t expected = 0;
            if (!make_tag(journal, base, &expected)) {
                return false;
            }
            state->base = tag == expected ? base : UNKNOWN;
        }
    }
    return true;
}

static uint32_t limit_after(const otolith_journal *journal, unsigned slots) {
    return journal->base + (uint32_t)slots * OTOLITH_COUNTER_BLOCK;
}

/* Finds the limit, which is UNKNOWN if there is no good record. Returns false if it could not look. */
static bool scan(otolith_journal *journal, uint32_t *limit) {
    const unsigned slots = journal->flash->slots;
    const uint32_t max_slots = OTOLITH_COUNTERS / OTOLITH_COUNTER_BLOCK;
    page_state pages[2];
    *limit = UNKNOWN;
    journal->known = false;
    if (slots < 2 || (uint32_t)slots - 1 >= max_slots || !scan_page(journal, 0, &pages[0]) ||
        !scan_page(journal, 1, &pages[1])) {
        return false;
    }
    journal->page = pages[0].base == UNKNOWN || (pages[1].base != UNKNOWN && pages[1].base > pages[0].base);
    const page_state *own = &pages[journal->page];
    const page_state *other = &pages[!journal->page];
    if (own->base == UNKNOWN) {
        return true;
    }
    journal->base = own->base;
    journal->next_slot = own->used;
    journal->other_is_blank = other->used == 0;
    journal->known = true;
    *limit = limit_after(journal, own->used);
    if (other->base == UNKNOWN && other->used > 0 && own->used < slots) {
        /* Either page may be the one whose erasure was cut. So take this one as full, and make it so. */
        journal->next_slot = slots - 1;
        *limit = limit_after(journal, slots);
    }
    return true;
}

static bool erase(const otolith_journal *journal, unsigned page) {
    page_state state;
    return journal->flash->erase(journal->flash->context, page) && scan_page(journal, page, &state) && state.used == 0;
}

static bool write_record(otolith_journal *journal) {
    const otolith_flash *flash = journal->flash;
    const unsigned slot = journal->next_slot++;
    uint32_t tag = 0;
    if (journal->base > MAX_BASE || !make_tag(journal, journal->base, &tag)) {
        return false;
    }
    uint8_t record[OTOLITH_RECORD_BYTES];
    put_word(record, journal->base);
    put_word(&record[WORD_BYTES], tag);
    if (!flash->write(flash->context, journal->page, slot, record)) {
        return false;
    }
    uint32_t read_base = 0;
    uint32_t read_tag = 0;
    read_slot(flash, journal->page, slot, &read_base, &read_tag);
    return read_base == journal->base && read_tag == tag;
}

static bool append(otolith_journal *journal) {
    if (journal->next_slot == journal->flash->slots) {
        journal->base = limit_after(journal, journal->next_slot);
        journal->page = !journal->page;
        journal->next_slot = 0;
        journal->other_is_blank = false;
        /* Even if it looks blank: an erasure that was cut can leave cells that do not hold a write. */
        if (!erase(journal, journal->page)) {
            return false;
        }
    }
    if (!write_record(journal)) {
        return false;
    }
    journal->other_is_blank = journal->other_is_blank || erase(journal, !journal->page);
    return journal->other_is_blank;
}

static bool attach(otolith_journal *journal, const otolith_flash *flash, otolith_encrypt *encrypt, void *key,
                   uint32_t *limit) {
    journal->flash = flash;
    journal->encrypt = encrypt;
    journal->key = key;
    return scan(journal, limit);
}

uint32_t otolith_journal_open(otolith_journal *journal, const otolith_flash *flash, otolith_encrypt *encrypt,
                              void *key) {
    uint32_t limit = UNKNOWN;
    return attach(journal, flash, encrypt, key, &limit) ? limit : UNKNOWN;
}

uint32_t otolith_journal_create(otolith_journal *journal, const otolith_flash *flash, otolith_encrypt *encrypt,
                                void *key) {
    uint32_t limit = UNKNOWN;
    if (!attach(journal, flash, encrypt, key, &limit)) {
        return UNKNOWN;
    }
    if (limit != UNKNOWN) {
        /* The record that was found may be an unsteady one, from a creation that was cut. */
        return otolith_journal_store(journal, limit) ? limit_after(journal, journal->next_slot) : UNKNOWN;
    }
    journal->base = 0;
    journal->page = 0;
    journal->next_slot = 0;
    journal->other_is_blank = true;
    journal->known = erase(journal, 1) && erase(journal, 0) && write_record(journal);
    return journal->known ? limit_after(journal, 1) : UNKNOWN;
}

bool otolith_journal_store(void *context, uint32_t limit) {
    otolith_journal *journal = context;
    uint32_t found = UNKNOWN;
    if (!journal->known && (!scan(journal, &found) || found == UNKNOWN)) {
        return false;
    }
    /* At least one record, since the last one that was found may not be found again. */
    do {
        journal->known = append(journal);
    } while (journal->known && limit_after(journal, journal->next_slot) < limit);
    return journal->known;
}
