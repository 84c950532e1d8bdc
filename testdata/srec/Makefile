# rom.s19 is objcopy's reading of rom.elf, so tests that compare them need no cross tools.
CROSS ?= m68k-linux-gnu-

rom.s19: rom.elf
	$(CROSS)objcopy -O srec $< $@
	chmod -x $< $@

rom.elf: rom.s rom.ld
	$(CROSS)as -m68000 -o rom.o rom.s
	$(CROSS)ld -T rom.ld --no-warn-rwx-segments -o $@ rom.o
	rm rom.o
