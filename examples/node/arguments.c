#include "arguments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint32_t number_argument(const char *name, const char *text, uint32_t min, uint32_t max) {
    /* On overflow this is ULONG_MAX, which is out of range too. */
    const unsigned long value = strtoul(text, NULL, 10);
    if (text[0] == '\0' || text[strspn(text, "0123456789")] != '\0' || value < min || value > max) {
        fprintf(stderr, "%s must be a whole number from %lu to %lu.\n", name, (unsigned long)min, (unsigned long)max);
        exit(EXIT_USAGE);
    }
    return (uint32_t)value;
}

void hex_argument(const char *name, const char *text, uint8_t *bytes, size_t min, size_t max) {
    const size_t digits = strspn(text, "0123456789abcdefABCDEF");
    const size_t length = digits / 2;
    if (text[digits] != '\0' || digits % 2 != 0) {
        fprintf(stderr, "%s is not hex; give pairs of digits 0-9 and a-f.\n", name);
        exit(EXIT_USAGE);
    }
    if (length < min || length > max) {
        fprintf(stderr, "%s has %zu bytes; give %s%zu.\n", name, length, min < max ? "at most " : "", max);
        exit(EXIT_USAGE);
    }
    memset(bytes, 0, max);
    for (size_t i = 0; i < length; i++) {
        const char pair[] = {text[2 * i], text[2 * i + 1], '\0'};
        bytes[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
}
