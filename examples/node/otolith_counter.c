#include "otolith_counter.h"

#if OTOLITH_COUNTER_BLOCK < 1 || OTOLITH_COUNTER_BLOCK > 0x1000000
#error "OTOLITH_COUNTER_BLOCK must be from 1 to 16777216."
#endif

void otolith_counter_open(otolith_counter *counter, uint32_t stored_limit, otolith_store *store, void *context) {
    counter->next = stored_limit;
    counter->limit = stored_limit;
    counter->store = store;
    counter->context = context;
}

otolith_counter_status otolith_counter_take(otolith_counter *counter, uint32_t *value) {
    *value = OTOLITH_COUNTERS;
    if (!counter->store || counter->next >= OTOLITH_COUNTERS) {
        return OTOLITH_COUNTER_EXHAUSTED;
    }
    if (counter->next == counter->limit) {
        const uint32_t limit = counter->limit + OTOLITH_COUNTER_BLOCK;
        if (!counter->store(counter->context, limit)) {
            return OTOLITH_COUNTER_NOT_STORED;
        }
        counter->limit = limit;
    }
    *value = counter->next++;
    return OTOLITH_COUNTER_OK;
}
