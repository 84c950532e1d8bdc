# The tapes beside their sources.
HP2000 ?= cargo run --quiet --bin hp2000 --

all: $(patsubst %.asm,%.abs,$(wildcard *.asm))

%.abs: %.asm
	$(HP2000) asm $< -o $@
