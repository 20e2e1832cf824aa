/* `send USER HEX`: one packet on standard output, which stands in for a DAC. */
#include "arguments.h"
#include "otolith_tx.h"

#include <stdio.h>
#include <stdlib.h>

#define PIECE_SAMPLES 64

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "Usage: send USER HEX > FILE, which writes one packet as 16-bit little-endian at %ld Hz.\n",
                (long)OTOLITH_SAMPLE_RATE_HZ);
        return EXIT_USAGE;
    }
    const uint16_t user = (uint16_t)number_argument("USER", argv[1], 1, OTOLITH_MAX_USER);
    uint8_t payload[OTOLITH_PAYLOAD_BYTES];
    hex_argument("HEX", argv[2], payload, 0, sizeof payload);

    otolith_tx tx;
    if (!otolith_tx_start(&tx, user, payload)) {
        return EXIT_FAILURE;
    }
    int16_t piece[PIECE_SAMPLES];
    size_t count = 0;
    while ((count = otolith_tx_read(&tx, piece, PIECE_SAMPLES)) > 0) {
        for (size_t i = 0; i < count; i++) {
            putchar((uint8_t)piece[i]);
            putchar((uint16_t)piece[i] >> 8);
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("The samples could not be written");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
