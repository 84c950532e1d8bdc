| A ROM image whose data is stored after its code and copied to RAM, and which has a bss.
	.text
	.long	0x8000, start		| reset vectors
	.globl	start
start:	lea	data_load, %a0
	lea	message, %a1
1:	move.b	(%a0)+, (%a1)+
	bne.s	1b
	stop	#0x2700

	.data
message: .asciz	"Hello, ROM!"

	.bss
buffer:	.space	256
