/*
 * Firmware for QEMU's micro:bit, a Cortex-M0. By semihosting it reads request.bin (a user of 2 bytes, big-endian, and a
 * payload), writes the packet to samples.raw and a bridge's edges to edges.raw, and prints what each cost. It also
 * writes the parts of the manual's message to parts.raw.
 */
#include "otolith_bridge.h"
#include "otolith_copies.h"
#include "otolith_journal.h"
#include "otolith_parts.h"

#define PIECE_SAMPLES 64
#define PIECE_PULSES 32
#define TIMER_KHZ 16000
#define DRIVE_PERCENT 100
#define PAINTED_WORDS 256
#define PAINT 0xC5A7E1D3U

enum { SYS_OPEN = 0x01, SYS_WRITE0 = 0x04, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT = 0x18 };
enum { MODE_READ = 1, MODE_WRITE = 5, EXIT_DONE = 0x20026, EXIT_FAULT = 0x20023 };

/* The timer's registers, in words. */
extern volatile uint32_t timer0[];
enum { START = 0, CAPTURE = 0x040 / 4, BITMODE = 0x508 / 4, PRESCALER = 0x510 / 4, CAPTURED = 0x540 / 4 };

void reset(void);

static uintptr_t host(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static uintptr_t host_file(uintptr_t operation, uintptr_t first, uintptr_t second, uintptr_t third) {
    const uintptr_t arguments[] = {first, second, third};
    return host(operation, (uintptr_t)arguments);
}

#define OPEN(name, mode) host_file(SYS_OPEN, (uintptr_t)(name), mode, sizeof(name) - 1)

static void fault(void) {
    host(SYS_EXIT, EXIT_FAULT);
}

static void require(bool condition) {
    if (!condition) {
        fault();
    }
}

static void print(const char *name, uint32_t value) {
    char text[12];
    char *first = &text[sizeof text];
    *--first = '\0';
    *--first = '\n';
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    host(SYS_WRITE0, (uintptr_t)name);
    host(SYS_WRITE0, (uintptr_t)first);
}

static uint32_t ticks(void) {
    timer0[CAPTURE] = 1;
    return timer0[CAPTURED];
}

/* Under `-icount shift=6` an instruction takes 64 ns, and a tick of 16 MHz is 62.5 ns. */
static uint32_t instructions(uint32_t elapsed_ticks) {
    return elapsed_ticks * 125 / 128;
}

/* Inlined, so that they use none of the stack that they measure. */
__attribute__((always_inline)) static inline volatile uint32_t *paint_stack(void) {
    volatile uint32_t *top = NULL;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int i = 1; i <= PAINTED_WORDS; i++) {
        top[-i] = PAINT;
    }
    return top;
}

__attribute__((always_inline)) static inline uint32_t used_bytes(const volatile uint32_t *top) {
    int words = PAINTED_WORDS;
    while (words > 0 && top[-words] == PAINT) {
        words--;
    }
    return 4 * (uint32_t)words;
}

static void send_by_dac(uint16_t user, const uint8_t *payload) {
    const uintptr_t out = OPEN("samples.raw", MODE_WRITE);
    otolith_tx tx;
    const volatile uint32_t *top = paint_stack();
    uint32_t before = ticks();
    require(otolith_tx_start(&tx, user, payload));
    const uint32_t start_ticks = ticks() - before;
    const uint32_t start_stack = used_bytes(top);

    uint32_t read_ticks = 0;
    uint32_t read_stack = 0;
    for (size_t count = PIECE_SAMPLES; count == PIECE_SAMPLES;) {
        int16_t piece[PIECE_SAMPLES];
        top = paint_stack();
        before = ticks();
        count = otolith_tx_read(&tx, piece, PIECE_SAMPLES);
        read_ticks += ticks() - before;
        const uint32_t used = used_bytes(top);
        read_stack = used > read_stack ? used : read_stack;
        require(host_file(SYS_WRITE, out, (uintptr_t)piece, count * sizeof piece[0]) == 0);
    }

    print("RAM, the struct: ", sizeof tx);
    print("Stack to start: ", start_stack);
    print("Stack to read: ", read_stack);
    print("Instructions to start: ", instructions(start_ticks));
    print("Instructions a sample: ", (instructions(read_ticks) + OTOLITH_PACKET_SAMPLES / 2) / OTOLITH_PACKET_SAMPLES);
}

static void send_by_bridge(uint16_t user, const uint8_t *payload) {
    const uintptr_t out = OPEN("edges.raw", MODE_WRITE);
    otolith_bridge bridge;
    const volatile uint32_t *top = paint_stack();
    require(otolith_bridge_start(&bridge, user, payload, TIMER_KHZ, DRIVE_PERCENT));
    const uint32_t start_stack = used_bytes(top);

    uint32_t read_ticks = 0;
    uint32_t read_stack = 0;
    uint32_t pulses = 0;
    for (size_t count = PIECE_PULSES; count == PIECE_PULSES; pulses += count) {
        uint16_t a[PIECE_PULSES];
        uint16_t b[PIECE_PULSES];
        top = paint_stack();
        const uint32_t before = ticks();
        count = otolith_bridge_read(&bridge, a, b, PIECE_PULSES);
        read_ticks += ticks() - before;
        const uint32_t used = used_bytes(top);
        read_stack = used > read_stack ? used : read_stack;
        for (size_t i = 0; i < count; i++) {
            const uint16_t pulse[] = {a[i], b[i]};
            require(host_file(SYS_WRITE, out, (uintptr_t)pulse, sizeof pulse) == 0);
        }
    }

    print("RAM, the bridge's struct: ", sizeof bridge);
    print("Stack to start the bridge: ", start_stack);
    print("Stack to read the bridge: ", read_stack);
    print("Instructions a pulse: ", pulses > 0 ? (instructions(read_ticks) + pulses / 2) / pulses : 0);
}

static void make_parts(void) {
    static const uint8_t message[] = "hellohellohellohello";
    const uintptr_t out = OPEN("parts.raw", MODE_WRITE);
    otolith_parts parts;
    uint8_t data[3][OTOLITH_DATA_BYTES];
    const volatile uint32_t *top = paint_stack();
    require(otolith_parts_start(&parts, message, sizeof message - 1, 258, OTOLITH_DATA_BYTES) == 2);
    for (unsigned index = 0; index < 3; index++) {
        require(otolith_parts_make(&parts, index, data[index]));
    }
    const uint32_t stack = used_bytes(top);
    require(host_file(SYS_WRITE, out, (uintptr_t)data, sizeof data) == 0);
    print("RAM, the parts' struct: ", sizeof parts);
    print("Stack to make parts: ", stack);
}

static void draw_copies(uint16_t user) {
    uint32_t starts_ms[3];
    const volatile uint32_t *top = paint_stack();
    require(otolith_copies_draw(user, 258, 3, 2000, starts_ms));
    print("Stack to draw copies: ", used_bytes(top));
}

void reset(void) {
    uint8_t request[2 + OTOLITH_PAYLOAD_BYTES];
    request[0] = request[1] = 0;
    require(host_file(SYS_READ, OPEN("request.bin", MODE_READ), (uintptr_t)request, sizeof request) == 0);
    timer0[BITMODE] = 3; /* 32 bits */
    timer0[PRESCALER] = 0;
    timer0[START] = 1;
    const uint16_t user = (uint16_t)(request[0] * 256 + request[1]);
    send_by_dac(user, &request[2]);
    send_by_bridge(user, &request[2]);
    make_parts();
    draw_copies(user);
    print("RAM, the counter's and journal's structs: ", sizeof(otolith_counter) + sizeof(otolith_journal));
    host(SYS_EXIT, EXIT_DONE);
}

/* Reset, NMI and HardFault. The linker script puts the stack's top before them. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault, fault};
