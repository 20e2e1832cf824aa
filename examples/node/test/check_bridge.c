/* The bridge transmitter's contract. NodeBridgeIT measures and decodes its waveform. */
#include "check.h"
#include "otolith_bridge.h"

#include <string.h>

#define ROOM 7000

typedef struct {
    uint16_t a[ROOM];
    uint16_t b[ROOM];
} edges;

static void edges_keep_their_distance(const uint16_t *ticks, uint32_t timer_khz) {
    const uint32_t quarter_cycle = timer_khz / 128;
    uint16_t last = 0;
    for (size_t i = 0; i < ROOM; i++) {
        const uint16_t interval = (uint16_t)(ticks[i] - last);
        CHECK(interval >= quarter_cycle && interval <= 3 * timer_khz / 128 + 1);
        last = ticks[i];
    }
}

static void a_packet_keeps_the_contract(uint32_t timer_khz, uint16_t drive_percent, uint32_t largest_piece) {
    static edges whole;
    static edges pieces;
    const uint16_t user = (uint16_t)(1 + draw(OTOLITH_MAX_USER));
    uint8_t payload[OTOLITH_PAYLOAD_BYTES] = {0};
    draw_bytes(payload, draw(2) * sizeof payload);
    otolith_bridge bridge = {0};
    CHECK(otolith_bridge_start(&bridge, user, payload, timer_khz, drive_percent));
    const size_t pulses = otolith_bridge_read(&bridge, whole.a, whole.b, ROOM);

    /* An even number of edges leaves a pin low. */
    CHECK(pulses > 6000 && pulses < ROOM && pulses % 2 == 0);
    edges_keep_their_distance(whole.a, timer_khz);
    edges_keep_their_distance(whole.b, timer_khz);
    for (size_t i = 0; i < ROOM; i++) {
        const uint16_t width = (uint16_t)(whole.b[i] - whole.a[i]);
        CHECK(width <= (i < pulses ? 3 * timer_khz / 128 : 0));
    }

    /* Nothing that the struct held before may matter, nor the sizes of the pieces. */
    memset(&bridge, 0xA5, sizeof bridge);
    CHECK(otolith_bridge_start(&bridge, user, payload, timer_khz, drive_percent));
    size_t sent = 0;
    for (size_t at = 0; at < ROOM;) {
        const size_t drawn = draw(largest_piece + 1);
        const size_t count = drawn < ROOM - at ? drawn : ROOM - at;
        sent += otolith_bridge_read(&bridge, &pieces.a[at], &pieces.b[at], count);
        at += count;
    }
    CHECK(sent == pulses);
    CHECK(memcmp(&whole, &pieces, sizeof whole) == 0);
}

static void a_bad_argument_gives_no_voltage(uint16_t user, uint32_t timer_khz, uint16_t drive_percent) {
    static edges out;
    const uint8_t payload[OTOLITH_PAYLOAD_BYTES] = {0};
    otolith_bridge bridge = {0};
    CHECK(otolith_bridge_read(&bridge, out.a, out.b, 1) == 0 && out.a[0] == out.b[0]);
    CHECK(otolith_bridge_start(&bridge, 1, payload, 48000, 100));
    CHECK(otolith_bridge_read(&bridge, out.a, out.b, 1001) == 1001);
    CHECK(!otolith_bridge_start(&bridge, user, payload, timer_khz, drive_percent));
    CHECK(otolith_bridge_read(&bridge, out.a, out.b, ROOM) == 0);
    CHECK(memcmp(out.a, out.b, sizeof out.a) == 0);
}

int main(void) {
    a_packet_keeps_the_contract(OTOLITH_MIN_TIMER_KHZ, 1, 1);
    a_packet_keeps_the_contract(OTOLITH_MIN_TIMER_KHZ, OTOLITH_MAX_DRIVE_PERCENT, 2);
    a_packet_keeps_the_contract(OTOLITH_MAX_TIMER_KHZ, OTOLITH_MAX_DRIVE_PERCENT, ROOM);
    for (int i = 0; i < 100; i++) {
        const uint32_t timer_khz = (uint32_t)OTOLITH_MIN_TIMER_KHZ + draw(200000);
        a_packet_keeps_the_contract(timer_khz, (uint16_t)(1 + draw(OTOLITH_MAX_DRIVE_PERCENT)), 1 + draw(100));
    }
    a_bad_argument_gives_no_voltage(0, 48000, 100);
    a_bad_argument_gives_no_voltage(OTOLITH_MAX_USER + 1, 48000, 100);
    a_bad_argument_gives_no_voltage(1, OTOLITH_MIN_TIMER_KHZ - 1, 100);
    a_bad_argument_gives_no_voltage(1, OTOLITH_MAX_TIMER_KHZ + 1, 100);
    a_bad_argument_gives_no_voltage(1, 48000, 0);
    a_bad_argument_gives_no_voltage(1, 48000, OTOLITH_MAX_DRIVE_PERCENT + 1);
    puts("The bridge passed.");
    return EXIT_SUCCESS;
}
