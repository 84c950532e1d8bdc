/* A program for the Sun-1's monitor, which keeps the first 16 KiB for itself. */
OUTPUT_ARCH(m68k)
ENTRY(_start)

SECTIONS {
    . = DEFINED(__base) ? __base : 0x4000;
    .text : { KEEP(*(.text.start)) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    .data : { *(.data .data.*) }
    .bss ALIGN(4) : {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        _end = .;
    }
    /DISCARD/ : { *(.eh_frame .note .note.* .comment) }
}
