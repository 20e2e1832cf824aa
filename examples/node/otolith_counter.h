/*
 * Counters for sealed frames that never repeat, even across resets. Flash holds a limit, below which every counter may
 * have been used. It is raised by a block before any counter of that block is given out.
 */
#ifndef OTOLITH_COUNTER_H
#define OTOLITH_COUNTER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How many counters one key has. */
#define OTOLITH_COUNTERS (UINT32_C(1) << 24)

/* A larger block writes to flash less often, and skips more counters at a reset. */
#ifndef OTOLITH_COUNTER_BLOCK
#define OTOLITH_COUNTER_BLOCK 256U
#endif

/*
 * The platform's flash: returns true only once `limit` would survive a loss of power. If the power fails sooner, the
 * next boot must read at least the limit before. otolith_journal_store does this on bare flash.
 */
typedef bool otolith_store(void *context, uint32_t limit);

/* The fields are private. */
typedef struct {
    uint32_t next;
    uint32_t limit;
    otolith_store *store;
    void *context;
} otolith_counter;

typedef enum {
    OTOLITH_COUNTER_OK,
    OTOLITH_COUNTER_NOT_STORED, /* send nothing now; a later call tries again */
    OTOLITH_COUNTER_EXHAUSTED   /* the node needs a new key, or was never opened */
} otolith_counter_status;

/* Call at boot with the limit in flash, which is 0 for a new key. Erased flash, all ones, counts as exhausted. */
void otolith_counter_open(otolith_counter *counter, uint32_t stored_limit, otolith_store *store, void *context);

/* Gives the next counter. On failure it gives one that otolith_seal refuses. Not for two threads at once. */
otolith_counter_status otolith_counter_take(otolith_counter *counter, uint32_t *value);

/* The same for `count` counters in a row, as a message's parts need. It gives all or none, and none for 0. */
otolith_counter_status otolith_counter_take_many(otolith_counter *counter, uint32_t count, uint32_t *first);

#ifdef __cplusplus
}
#endif

#endif
