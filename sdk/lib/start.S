/* The entry point. The monitor calls it with the address of the argument string. */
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
        jsr     __call_main
        move.l  4(%sp), %sp
        rts
