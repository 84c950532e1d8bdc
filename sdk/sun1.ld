/* A program for the Sun-1's monitor, which keeps the first 16 KiB for itself. Every variable starts
 * on a word boundary, because gcc may reach even a char array with word and long accesses. */
OUTPUT_ARCH(m68k)
ENTRY(_start)

SECTIONS {
    . = DEFINED(__base) ? __base : 0x4000;
    .text : { KEEP(*(.text.start)) *(.text .text.*) }
    .rodata : SUBALIGN(2) { *(.rodata .rodata.*) }
    .data : SUBALIGN(2) { *(.data .data.*) }
    .bss ALIGN(4) : SUBALIGN(2) {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        _end = .;
    }
    /DISCARD/ : { *(.eh_frame .note .note.* .comment) }
}
