/* `seal USER KEY COUNTER HEX`: prints a sealed payload, with Mbed TLS as the platform's AES. */
#include "arguments.h"
#include "otolith_seal.h"

#include <mbedtls/aes.h>
#include <stdio.h>
#include <stdlib.h>

static bool encrypt_block(void *aes, const uint8_t in[16], uint8_t out[16]) {
    return mbedtls_aes_crypt_ecb(aes, MBEDTLS_AES_ENCRYPT, in, out) == 0;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        fprintf(stderr, "Usage: seal USER KEY COUNTER HEX, which prints a sealed payload for send.\n");
        return EXIT_USAGE;
    }
    const uint16_t user = (uint16_t)number_argument("USER", argv[1], 1, OTOLITH_MAX_USER);
    uint8_t key[16];
    hex_argument("KEY", argv[2], key, sizeof key, sizeof key);
    const uint32_t counter = number_argument("COUNTER", argv[3], 0, OTOLITH_COUNTERS - 1);
    uint8_t data[OTOLITH_DATA_BYTES];
    hex_argument("HEX", argv[4], data, 0, sizeof data);

    uint8_t payload[OTOLITH_PAYLOAD_BYTES];
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    const bool sealed = mbedtls_aes_setkey_enc(&aes, key, 128) == 0 &&
                        otolith_seal(encrypt_block, &aes, user, counter, data, sizeof data, payload);
    mbedtls_aes_free(&aes);
    if (!sealed) {
        fprintf(stderr, "Mbed TLS could not encrypt; build it with AES-128.\n");
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < sizeof payload; i++) {
        printf("%02x", (unsigned)payload[i]);
    }
    putchar('\n');
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("The payload could not be written");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
