CROSS ?= m68k-linux-gnu-
TOOLS ?= ../../target/release

all: keys.srec substation.dci capture.srec

keys.srec: keys.s
	$(CROSS)as -m68000 -o keys.o keys.s
	$(CROSS)ld -Ttext 0x1000 --oformat srec -o $@ keys.o
	chmod -x $@
	rm keys.o

substation.dci: substation.layout
	$(TOOLS)/dci encode $< -o $@

# The requests lie at 0x2000, 0x2010, 0x201C, 0x2024 and 0x2036.
capture.srec: substation.layout requests.jsonl
	$(TOOLS)/dci encode substation.layout --fields fields.tmp | \
		$(TOOLS)/dci chain pack --base 0x4000 --buffer-size 256 -o display.tmp
	$(TOOLS)/dci chain pack fields.tmp --base 0x3000 --buffer-size 8 -o fields.tmp
	$(TOOLS)/dci message encode requests.jsonl -o requests.tmp
	$(TOOLS)/srec convert requests.tmp@0x2000 fields.tmp display.tmp -o $@
	rm *.tmp
