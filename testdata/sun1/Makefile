# Rebuilds each program's S-records from its source. Needs gcc-m68k-linux-gnu.
SREC ?= ../../target/release/srec

all: $(patsubst %.c,%.srec,$(wildcard *.c))

%.srec: %.c
	../../sdk/sun1-cc -Wall -Wextra -Werror $< -o $*.elf
	$(SREC) convert $*.elf --to sun1 -o $@
	rm $*.elf
