/* A sealed frame: a counter of 3 bytes, 16 bytes of data under AES-128-CCM, and a tag of 4. */
#ifndef OTOLITH_SEAL_H
#define OTOLITH_SEAL_H

#include "otolith_counter.h"
#include "otolith_tx.h"

#ifdef __cplusplus
extern "C" {
#endif

#define OTOLITH_DATA_BYTES 16

/*
 * The platform's AES-128: encrypts one block under the node's key, as a peripheral does in ECB mode, and returns
 * whether it worked. `in` and `out` do not overlap, and may have any alignment.
 */
typedef bool otolith_encrypt(void *context, const uint8_t in[16], uint8_t out[16]);

/*
 * Seals `length` bytes of data, padded with zeros, with four calls of `encrypt`. `data` may lie inside `payload`.
 * A counter must NEVER be used twice with one key: take each from otolith_counter_take.
 * Returns false, with `payload` untouched, if the user, counter or length is out of range or `encrypt` fails.
 */
bool otolith_seal(otolith_encrypt *encrypt, void *context, uint16_t user, uint32_t counter, const uint8_t *data,
                  size_t length, uint8_t payload[OTOLITH_PAYLOAD_BYTES]);

#ifdef __cplusplus
}
#endif

#endif
