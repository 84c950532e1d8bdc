/* The entry point. The monitor calls it with the address of the argument string. */
#define ADDRESS_ERROR 0x0C

        .section .text.start, "ax"
        .weak   _start
_start: lea     __bss_start, %a0
        lea     _end, %a1
        bra.s   2f
1:      clr.l   (%a0)+
2:      cmp.l   %a1, %a0
        bcs.s   1b

        /* The monitor's stack is small, so take the top of the RAM that it maps. */
        move.l  0x200010, %a0
        move.l  (%a0), %d0
        cmp.l   #0x100000, %d0
        bls.s   3f
        move.l  #0x100000, %d0
3:      move.l  %sp, %a0
        move.l  %d0, %sp
        move.l  %a0, -(%sp)
        move.l  4(%a0), -(%sp)
        /* The handler is still there if the last run was aborted. */
        cmp.l   #address_error, ADDRESS_ERROR
        beq.s   5f
        move.l  ADDRESS_ERROR, __monitor_address_error
        move.l  #address_error, ADDRESS_ERROR
5:      jsr     __call_main
        move.l  __monitor_address_error, ADDRESS_ERROR
        move.l  4(%sp), %sp
        rts

/* See unaligned.c. */
address_error:
        movem.l %d0-%a7, -(%sp)
        pea     (%sp)
        jsr     __mend_address_error
        addq.l  #4, %sp
        tst.l   %d0
        movem.l (%sp)+, %d0-%a6
        addq.l  #4, %sp
        beq.s   4f
        addq.l  #8, %sp
        rte
4:      move.l  __monitor_address_error, -(%sp)
        rts

        .data
        .globl  __monitor_address_error
__monitor_address_error:
        .long   0
