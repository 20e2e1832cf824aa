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
    return otolith_counter_take_many(counter, 1, value);
}

otolith_counter_status otolith_counter_take_many(otolith_counter *counter, uint32_t count, uint32_t *first) {
    *first = OTOLITH_COUNTERS;
    if (!counter->store || count == 0 || counter->next >= OTOLITH_COUNTERS ||
        count > OTOLITH_COUNTERS - counter->next) {
        return OTOLITH_COUNTER_EXHAUSTED;
    }
    while (counter->limit - counter->next < count) {
        const uint32_t limit = counter->limit + OTOLITH_COUNTER_BLOCK;
        if (!counter->store(counter->context, limit)) {
            return OTOLITH_COUNTER_NOT_STORED;
        }
        counter->limit = limit;
    }
    *first = counter->next;
    counter->next += count;
    return OTOLITH_COUNTER_OK;
}
