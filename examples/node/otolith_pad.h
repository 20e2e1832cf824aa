/* A fixed pattern that looks random. Packets that are padded with zeros are lost more often at sea. */
#ifndef OTOLITH_PAD_H
#define OTOLITH_PAD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

static inline uint8_t otolith_pad_byte(size_t place) {
    const uint32_t n = (uint32_t)place + 1;
    return (uint8_t)((n * n * UINT32_C(0x9E3779B1)) >> 24);
}

/* Keeps the first `length` of `size` bytes, and fills the rest with the pattern. */
static inline void otolith_pad(uint8_t *bytes, size_t length, size_t size) {
    for (size_t i = length; i < size; i++) {
        bytes[i] = otolith_pad_byte(i);
    }
}

#ifdef __cplusplus
}
#endif

#endif
