/* The transmitter's contract. Its waveform is compared with the Java transmitter's in NodeTransmitterIT. */
#include "check.h"
#include "otolith_tx.h"

#include "otolith_tables.h"

#include <string.h>

#define ROOM (OTOLITH_PACKET_SAMPLES + 1000)

static void pieces_of_any_size_give_the_same_samples(uint16_t user, uint32_t largest_piece) {
    static int16_t whole[ROOM];
    static int16_t pieces[ROOM];
    uint8_t payload[OTOLITH_PAYLOAD_BYTES];
    draw_bytes(payload, sizeof payload);
    otolith_tx tx = {0};
    CHECK(otolith_tx_start(&tx, user, payload));
    CHECK(otolith_tx_read(&tx, whole, ROOM) == OTOLITH_PACKET_SAMPLES);

    /* Nothing that the struct or the buffer held before may matter. */
    memset(&tx, 0xA5, sizeof tx);
    memset(pieces, 0xA5, sizeof pieces);
    CHECK(otolith_tx_start(&tx, user, payload));
    size_t sent = 0;
    for (size_t at = 0; at < ROOM;) {
        const size_t drawn = draw(largest_piece + 1);
        const size_t count = drawn < ROOM - at ? drawn : ROOM - at;
        sent += otolith_tx_read(&tx, &pieces[at], count);
        at += count;
    }
    CHECK(sent == OTOLITH_PACKET_SAMPLES);
    CHECK(memcmp(whole, pieces, sizeof whole) == 0);
    for (size_t i = sent; i < ROOM; i++) {
        CHECK(pieces[i] == 0);
    }
}

static void a_bad_user_gives_silence(uint16_t user) {
    const uint8_t payload[OTOLITH_PAYLOAD_BYTES] = {0};
    otolith_tx tx = {0};
    int16_t sample = 1;
    CHECK(otolith_tx_read(&tx, &sample, 1) == 0 && sample == 0);
    CHECK(otolith_tx_start(&tx, 1, payload));
    CHECK(!otolith_tx_start(&tx, user, payload));
    CHECK(otolith_tx_read(&tx, &sample, 1) == 0 && sample == 0);
}

/* The worst symbols for a sample are those with the signs of its taps, so this covers every user and payload. */
static void no_payload_can_clip(void) {
    long peak = 0;
    for (int r = 0; r < OTOLITH_SAMPLES_PER_SYMBOL; r++) {
        long branch = 0;
        for (int k = 0; k < OTOLITH_TAPS; k++) {
            branch += labs(pulse_q14[r][k]);
        }
        CHECK(branch <= INT16_MAX);
        for (int i = 0; i < CARRIER_SAMPLES; i++) {
            const long sample = branch * (labs(carrier_q14[i][0]) + labs(carrier_q14[i][1])) / 32768 + 1;
            peak = sample > peak ? sample : peak;
        }
    }
    CHECK(peak <= 22000);
    for (long sample = -peak; sample <= peak; sample++) {
        CHECK(labs(16 * (otolith_dac12((int16_t)sample) - 2048L) - sample) <= 8);
    }
}

int main(void) {
    pieces_of_any_size_give_the_same_samples(1, 1);
    for (uint32_t largest_piece = 2; largest_piece < ROOM; largest_piece *= 2) {
        pieces_of_any_size_give_the_same_samples((uint16_t)(1 + draw(OTOLITH_MAX_USER)), largest_piece);
    }
    a_bad_user_gives_silence(0);
    a_bad_user_gives_silence(OTOLITH_MAX_USER + 1);
    no_payload_can_clip();
    puts("The transmitter passed.");
    return EXIT_SUCCESS;
}
