/* `parts FRAME_BYTES NUMBER SPARE HEX`: prints the data of a long message's parts, one a line. */
#include "arguments.h"
#include "otolith_parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    if (argc != 5) {
        fprintf(stderr, "Usage: parts FRAME_BYTES NUMBER SPARE HEX, which prints each part for send or seal.\n");
        return EXIT_USAGE;
    }
    const size_t frame_bytes = number_argument("FRAME_BYTES", argv[1], OTOLITH_PART_HEADER_BYTES + 1, UINT8_MAX);
    const uint32_t number = number_argument("NUMBER", argv[2], 0, OTOLITH_MESSAGE_NUMBERS - 1);
    static uint8_t message[OTOLITH_MAX_NEEDED_PARTS * UINT8_MAX];
    hex_argument("HEX", argv[4], message, 0, sizeof message);

    otolith_parts parts;
    const unsigned needed = otolith_parts_start(&parts, message, strlen(argv[4]) / 2, number, frame_bytes);
    if (needed == 0) {
        fprintf(stderr, "HEX needs more than %d parts; split it.\n", OTOLITH_MAX_NEEDED_PARTS);
        return EXIT_USAGE;
    }
    const unsigned count = needed + number_argument("SPARE", argv[3], 0, OTOLITH_MAX_PARTS - needed);
    uint8_t data[UINT8_MAX];
    for (unsigned index = 0; index < count && otolith_parts_make(&parts, index, data); index++) {
        for (size_t i = 0; i < frame_bytes; i++) {
            printf("%02x", (unsigned)data[i]);
        }
        putchar('\n');
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("The parts could not be written");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
