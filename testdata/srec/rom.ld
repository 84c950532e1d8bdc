ENTRY(start)
SECTIONS {
	.text 0x1000 : { *(.text) }
	.data 0x4000 : AT(0x1040) { *(.data) }
	data_load = LOADADDR(.data);
	.bss : { *(.bss) }
}
