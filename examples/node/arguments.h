/* The arguments of the host's programs. A bad one ends the program with a message and status 2. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <stddef.h>
#include <stdint.h>

#define EXIT_USAGE 2

uint32_t number_argument(const char *name, const char *text, uint32_t min, uint32_t max);

/* Fills `max` bytes, with zeros after those given. The message does not repeat the text, which may be a key. */
void hex_argument(const char *name, const char *text, uint8_t *bytes, size_t min, size_t max);

#endif
