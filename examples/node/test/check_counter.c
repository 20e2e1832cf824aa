/* The counter, over a flash whose writes fail and a supply that is cut. */
#include "check.h"
#include "otolith_counter.h"

typedef struct {
    uint32_t limit;
    uint32_t writes;
    bool flaky;
} flash;

/* A write that fails may have taken effect or not. */
static bool store(void *context, uint32_t limit) {
    flash *memory = context;
    const bool done = !memory->flaky || draw(2);
    if (done || draw(2)) {
        memory->limit = limit;
    }
    memory->writes++;
    return done;
}

static void no_counter_comes_twice_across_resets(void) {
    flash memory = {.flaky = true};
    otolith_counter counter;
    otolith_counter_open(&counter, memory.limit, store, &memory);
    uint32_t unused = 0;
    uint32_t failures = 0;
    otolith_counter_status status = OTOLITH_COUNTER_OK;
    while (status != OTOLITH_COUNTER_EXHAUSTED) {
        uint32_t value = 0;
        status = otolith_counter_take(&counter, &value);
        if (status == OTOLITH_COUNTER_OK) {
            CHECK(value >= unused && value < memory.limit && value < OTOLITH_COUNTERS);
            unused = value + 1;
        } else {
            CHECK(value == OTOLITH_COUNTERS);
            failures++;
        }
        if (draw(status == OTOLITH_COUNTER_OK ? 300 : 2) == 0) {
            otolith_counter_open(&counter, memory.limit, store, &memory);
        }
    }
    CHECK(failures > 1000);
}

static void the_last_counter_is_given_and_then_none(void) {
    flash memory = {.limit = OTOLITH_COUNTERS - OTOLITH_COUNTER_BLOCK - 3};
    otolith_counter counter;
    otolith_counter_open(&counter, memory.limit, store, &memory);
    uint32_t value = 0;
    for (uint32_t expected = memory.limit; expected < OTOLITH_COUNTERS; expected++) {
        CHECK(otolith_counter_take(&counter, &value) == OTOLITH_COUNTER_OK && value == expected);
    }
    CHECK(otolith_counter_take(&counter, &value) == OTOLITH_COUNTER_EXHAUSTED);
    otolith_counter_open(&counter, memory.limit, store, &memory);
    CHECK(otolith_counter_take(&counter, &value) == OTOLITH_COUNTER_EXHAUSTED);
    CHECK(memory.writes == 2);
}

static void an_unknown_limit_gives_none(void) {
    flash erased = {.limit = UINT32_MAX};
    otolith_counter counter = {0};
    uint32_t value = 0;
    CHECK(otolith_counter_take(&counter, &value) == OTOLITH_COUNTER_EXHAUSTED);
    otolith_counter_open(&counter, erased.limit, store, &erased);
    CHECK(otolith_counter_take(&counter, &value) == OTOLITH_COUNTER_EXHAUSTED);
}

static void many_come_in_a_row_or_not_at_all(void) {
    flash memory = {.limit = OTOLITH_COUNTERS - 1000};
    otolith_counter counter;
    otolith_counter_open(&counter, memory.limit, store, &memory);
    uint32_t first = 0;
    CHECK(otolith_counter_take_many(&counter, 900, &first) == OTOLITH_COUNTER_OK && first == OTOLITH_COUNTERS - 1000);
    CHECK(memory.limit >= first + 900);
    CHECK(otolith_counter_take_many(&counter, 0, &first) == OTOLITH_COUNTER_EXHAUSTED);
    CHECK(otolith_counter_take_many(&counter, 101, &first) == OTOLITH_COUNTER_EXHAUSTED && first == OTOLITH_COUNTERS);
    CHECK(otolith_counter_take_many(&counter, 100, &first) == OTOLITH_COUNTER_OK && first == OTOLITH_COUNTERS - 100);
}

int main(void) {
    no_counter_comes_twice_across_resets();
    the_last_counter_is_given_and_then_none();
    an_unknown_limit_gives_none();
    many_come_in_a_row_or_not_at_all();
    puts("The counter passed.");
    return EXIT_SUCCESS;
}
