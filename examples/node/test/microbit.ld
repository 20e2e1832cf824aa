/* The nRF51822 of a BBC micro:bit. The firmware has no start-up code, so it may have no variables outside its stack. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}
ENTRY(reset)
timer0 = 0x40008000;

SECTIONS {
    .text : {
        LONG(ORIGIN(RAM) + LENGTH(RAM))
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > FLASH
    .variables : { *(.data* .bss* COMMON) } > RAM
}
ASSERT(SIZEOF(.variables) == 0, "Nothing initialises static variables.")
