/* `bridge USER HEX TIMER_KHZ DRIVE`: one packet's edges on standard output, which stands in for a timer. */
#include "arguments.h"
#include "otolith_bridge.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 5) {
        fputs("Usage: bridge USER HEX TIMER_KHZ DRIVE > FILE, which writes the ticks of pin A and pin B for each "
              "pulse, as 16-bit little-endian.\n",
              stderr);
        return EXIT_USAGE;
    }
    const uint16_t user = (uint16_t)number_argument("USER", argv[1], 1, OTOLITH_MAX_USER);
    uint8_t payload[OTOLITH_PAYLOAD_BYTES];
    hex_argument("HEX", argv[2], payload, 0, sizeof payload);
    const uint32_t timer_khz = number_argument("TIMER_KHZ", argv[3], OTOLITH_MIN_TIMER_KHZ, OTOLITH_MAX_TIMER_KHZ);
    const uint16_t drive_percent = (uint16_t)number_argument("DRIVE", argv[4], 1, OTOLITH_MAX_DRIVE_PERCENT);

    otolith_bridge bridge;
    if (!otolith_bridge_start(&bridge, user, payload, timer_khz, drive_percent)) {
        return EXIT_FAILURE;
    }
    uint16_t ticks[2];
    while (otolith_bridge_read(&bridge, &ticks[0], &ticks[1], 1) > 0) {
        for (size_t pin = 0; pin < 2; pin++) {
            putchar((uint8_t)ticks[pin]);
            putchar(ticks[pin] >> 8);
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("The edges could not be written");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
