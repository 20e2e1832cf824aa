/* Keeps otolith_counter's limit in two pages of bare flash, whose power may fail at any time. */
#ifndef OTOLITH_JOURNAL_H
#define OTOLITH_JOURNAL_H

#include "otolith_seal.h"

#ifdef __cplusplus
extern "C" {
#endif

#define OTOLITH_RECORD_BYTES 8

/*
 * The platform's flash: pages 0 and 1, each with `slots` places for a record. A slot is 8 bytes, or the least that the
 * flash can write if that is more. Erased bytes must read as 0xFF. Each function returns once it has finished, and says
 * whether it worked. `read` must not use a cache, and must return false on an ECC error, not halt.
 */
typedef struct {
    bool (*read)(void *context, unsigned page, unsigned slot, uint8_t record[OTOLITH_RECORD_BYTES]);
    bool (*write)(void *context, unsigned page, unsigned slot, const uint8_t record[OTOLITH_RECORD_BYTES]);
    bool (*erase)(void *context, unsigned page);
    void *context;
    unsigned slots; /* at least 2, and at most 16777216 / OTOLITH_COUNTER_BLOCK */
} otolith_flash;

/* The fields are private. */
typedef struct {
    const otolith_flash *flash;
    otolith_encrypt *encrypt;
    void *key;
    uint32_t base; /* the limit before the page's first record */
    unsigned next_slot;
    uint8_t page;
    bool other_is_blank;
    bool known; /* whether the four fields above agree with the flash */
} otolith_journal;

/*
 * Call at boot, with the node's AES and its context as otolith_seal takes them. Returns the limit for
 * otolith_counter_open. That is UINT32_MAX, which gives no counters, if no record can be read that was written with
 * this key, this number of slots and this OTOLITH_COUNTER_BLOCK. It writes nothing. `flash` is not copied.
 */
uint32_t otolith_journal_open(otolith_journal *journal, const otolith_flash *flash, otolith_encrypt *encrypt,
                              void *key);

/*
 * In place of otolith_journal_open, for a key that has NEVER sealed a frame, once the old key is gone for good. Erases
 * both pages and starts again, unless they hold a record of this key. Never call it because opening has failed.
 */
uint32_t otolith_journal_create(otolith_journal *journal, const otolith_flash *flash, otolith_encrypt *encrypt,
                                void *key);

/* The otolith_store for otolith_counter_open, with the journal as its context. */
bool otolith_journal_store(void *context, uint32_t limit);

#ifdef __cplusplus
}
#endif

#endif
