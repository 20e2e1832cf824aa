# `make` needs only a C compiler. README.md lists the other targets and what they need.
CFLAGS ?= -O2
BASE = -std=c99 -I. -Wall -Wextra -Wpedantic
STRICT = $(BASE) -Werror -Wconversion -Wsign-conversion -Wshadow -Wundef -Wvla -Wcast-qual -Wcast-align \
	-Wstrict-prototypes -Wmissing-prototypes -Wdouble-promotion -Wformat=2
SANITIZE ?= -fsanitize=undefined -fno-sanitize-recover=all
CROSS ?= arm-none-eabi-
CORTEX_M0 = -mcpu=cortex-m0 -mthumb -ffreestanding
QEMU = qemu-system-arm -machine microbit -nodefaults -nic none -display none -icount shift=6,sleep=off \
	-semihosting-config enable=on,target=native

LIBRARY = otolith_tx.c otolith_bridge.c otolith_seal.c otolith_counter.c otolith_journal.c otolith_copies.c \
	otolith_parts.c
HOSTED = send.c bridge.c record.c parts.c seal.c arguments.c make_tables.c $(wildcard test/check_*.c)
HEADERS = $(wildcard *.h test/*.h)
LINK = $(CC) $(BASE) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^)

HOST_CHECKS = check-tx check-bridge check-counter check-journal check-copies check-seal

.PHONY: all tables check check-tables $(HOST_CHECKS) check-symbols emulate figures lint clean
.DELETE_ON_ERROR:

all: send bridge record parts

send: send.c arguments.c otolith_tx.c $(HEADERS)
	$(LINK)

bridge: bridge.c arguments.c otolith_bridge.c otolith_tx.c $(HEADERS)
	$(LINK)

record: record.c arguments.c $(HEADERS)
	$(LINK) -lm

parts: parts.c arguments.c otolith_parts.c $(HEADERS)
	$(LINK)

seal: seal.c arguments.c otolith_seal.c $(HEADERS)
	$(LINK) -lmbedcrypto

build:
	mkdir -p build

build/make_tables: make_tables.c otolith_tx.h | build
	$(LINK) -lm

build/tables.h: build/make_tables
	$< > $@

tables: build/tables.h
	cp $< otolith_tables.h

check: check-tables $(HOST_CHECKS) check-symbols

check-tables: build/tables.h
	diff otolith_tables.h $<

$(HOST_CHECKS): check-%: build/check_%
	$<

build/check_bridge: otolith_tx.c
build/check_journal: otolith_counter.c

build/check_%: test/check_%.c otolith_%.c $(HEADERS) | build
	$(LINK) $(SANITIZE) $(if $(filter seal,$*),-lmbedcrypto)

# Linking with no library fails if the compiler has called one, for a division, a float or a memset.
check-symbols: | build
	for level in 0 1 2 3 s; do \
		$(CROSS)gcc $(STRICT) $(CORTEX_M0) -O$$level -nostdlib -e otolith_tx_start -o build/alone.elf $(LIBRARY) || exit; \
	done

build/%.o: %.c $(HEADERS) | build
	$(CROSS)gcc $(BASE) $(CORTEX_M0) -Os -c -o $@ $<

# Only the harness needs libgcc, to print numbers.
build/microbit.elf: test/microbit.c test/microbit.ld $(LIBRARY:%.c=build/%.o)
	$(CROSS)gcc $(BASE) $(CORTEX_M0) -Os -nostdlib -T test/microbit.ld -o $@ $< $(filter %.o,$^) -lgcc

build/request.bin: | build
	printf '\000\007%s' 'twenty-three bytes here' > $@

emulate: build/microbit.elf build/request.bin
	cd build && $(QEMU) -kernel microbit.elf 2>&1

figures: emulate $(LIBRARY:%.c=build/%.o)
	@$(CROSS)size $(filter %.o,$^) | awk 'NR > 1 { gsub(/build\/|\.o/, "", $$6); print "Flash, " $$6 ": " $$4 }'

# The MSP430 stands for the targets whose int has 16 bits.
lint:
	clang-format --dry-run --Werror $(filter-out otolith_tables.h,$(wildcard *.[ch] test/*.[ch]))
	$(CC) $(STRICT) -fsyntax-only $(LIBRARY) $(HOSTED)
	$(CROSS)gcc $(STRICT) $(CORTEX_M0) -fsyntax-only $(LIBRARY) test/microbit.c
	clang-tidy --quiet $(LIBRARY) $(HOSTED) -- $(STRICT)
	clang-tidy --quiet $(LIBRARY) -- $(STRICT) --target=msp430 -ffreestanding
	clang-tidy --quiet test/microbit.c -- $(STRICT) --target=arm-none-eabi $(CORTEX_M0)

clean:
	rm -rf send bridge record parts seal build
