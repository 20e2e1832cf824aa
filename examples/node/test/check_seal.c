/* The seal, against Mbed TLS's own CCM. */
#include "check.h"
#include "otolith_seal.h"

#include <mbedtls/aes.h>
#include <mbedtls/ccm.h>
#include <string.h>

typedef struct {
    uint8_t key[16];
    int calls;
    int failing_call; /* from 1; 0 for none */
} cipher;

static bool encrypt_block(void *context, const uint8_t in[16], uint8_t out[16]) {
    cipher *platform = context;
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    CHECK(in != out);
    CHECK(mbedtls_aes_setkey_enc(&aes, platform->key, 128) == 0);
    CHECK(mbedtls_aes_crypt_ecb(&aes, MBEDTLS_AES_ENCRYPT, in, out) == 0);
    mbedtls_aes_free(&aes);
    return ++platform->calls != platform->failing_call;
}

static void seal_by_ccm(const uint8_t *key, uint16_t user, uint32_t counter, const uint8_t *data, uint8_t *payload) {
    const uint8_t nonce[13] = {
        [8] = (uint8_t)(user >> 8), (uint8_t)user, (uint8_t)(counter >> 16), (uint8_t)(counter >> 8), (uint8_t)counter};
    mbedtls_ccm_context ccm;
    mbedtls_ccm_init(&ccm);
    CHECK(mbedtls_ccm_setkey(&ccm, MBEDTLS_CIPHER_ID_AES, key, 128) == 0);
    memcpy(payload, &nonce[10], 3);
    CHECK(mbedtls_ccm_encrypt_and_tag(&ccm, 16, nonce, 13, NULL, 0, data, payload + 3, payload + 19, 4) == 0);
    mbedtls_ccm_free(&ccm);
}

static void agrees_with_ccm(uint16_t user, uint32_t counter, size_t length) {
    cipher platform = {0};
    uint8_t data[OTOLITH_DATA_BYTES] = {0};
    uint8_t expected[OTOLITH_PAYLOAD_BYTES];
    uint8_t payload[OTOLITH_PAYLOAD_BYTES];
    draw_bytes(platform.key, sizeof platform.key);
    /* Sealed in place, with bytes after the data that must not be taken for its padding. */
    draw_bytes(payload, sizeof payload);
    memcpy(data, payload, length);
    seal_by_ccm(platform.key, user, counter, data, expected);
    CHECK(otolith_seal(encrypt_block, &platform, user, counter, payload, length, payload));
    CHECK(memcmp(payload, expected, sizeof payload) == 0);
    CHECK(platform.calls == 4);
}

static void refuses(uint16_t user, uint32_t counter, size_t length, int failing_call) {
    static const uint8_t zeros[OTOLITH_PAYLOAD_BYTES];
    cipher platform = {.failing_call = failing_call};
    uint8_t payload[OTOLITH_PAYLOAD_BYTES] = {0};
    CHECK(!otolith_seal(encrypt_block, &platform, user, counter, zeros, length, payload));
    CHECK(memcmp(payload, zeros, sizeof payload) == 0);
}

int main(void) {
    agrees_with_ccm(1, 0, 0);
    agrees_with_ccm(OTOLITH_MAX_USER, OTOLITH_COUNTERS - 1, OTOLITH_DATA_BYTES);
    for (int i = 0; i < 10000; i++) {
        const uint16_t user = (uint16_t)(1 + draw(OTOLITH_MAX_USER));
        const uint32_t counter = draw(OTOLITH_COUNTERS);
        agrees_with_ccm(user, counter, draw(OTOLITH_DATA_BYTES + 1));
    }
    refuses(0, 0, 0, 0);
    refuses(OTOLITH_MAX_USER + 1, 0, 0, 0);
    refuses(1, OTOLITH_COUNTERS, 0, 0);
    refuses(1, 0, OTOLITH_DATA_BYTES + 1, 0);
    for (int call = 1; call <= 4; call++) {
        refuses(1, 0, 0, call);
    }
    puts("The seal passed.");
    return EXIT_SUCCESS;
}
