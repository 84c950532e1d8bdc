| A PROM that time-shares as V7 does: its clock interrupt polls UART A into a queue of 256
| characters, which is thrown away when it fills. Its one user program copies input to output,
| and sleeps for five seconds after each "z".

        UART = 0x600000
        TIMER = 0x800000
        PAGE_MAP = 0xA00000
        SEGMENT_MAP = 0xC00000
        CONTEXT = 0xE00000
        TICKS = 0x400
        FILLED = 0x402
        TAKEN = 0x403
        QUEUE = 0x500
        USER = 0x600

rom:    .long 0x800, start

start:  clr.w CONTEXT
        move.w #0x0F00, SEGMENT_MAP
        clr.w PAGE_MAP
        clr.w rom                       | ends boot state
        move.l #clock, 0x78
        move.l #read, 0x80
        move.l #write, 0x84
        move.l #sleep, 0x88
        clr.w FILLED
        lea modes, %a0
        moveq #5, %d0
1:      move.b (%a0)+, UART + 2
        dbra %d0, 1b
        move.w #0xFFEF, TIMER + 2       | the 16-bit bus
        move.w #0xFF02, TIMER + 2
        move.w #0x0B22, TIMER
        move.w #25000, TIMER            | 200 Hz
        move.w #0xFF62, TIMER + 2
        lea USER, %a1
        moveq #15, %d0
1:      move.w (%a0)+, (%a1)+
        dbra %d0, 1b
        pea USER
        clr.w -(%sp)
        rte

modes:  .byte 4, 0x44, 3, 0xC1, 5, 0xEA

user:   trap #0
        trap #1
        cmp.b #'z', %d0
        bne.s user
        trap #2
        bra.s user

clock:  move.w #0xFFE2, TIMER + 2
        addq.w #1, TICKS
        btst #0, UART + 2
        beq.s 1f
        move.b FILLED, %d7
        and.w #0xFF, %d7
        lea QUEUE, %a5
        move.b UART, (%a5, %d7.w)
        addq.b #1, FILLED               | when this meets TAKEN, all is lost
1:      rte

1:      stop #0x2000
read:   moveq #0, %d1
        move.b TAKEN, %d1
        cmp.b FILLED, %d1
        beq.s 1b
        lea QUEUE, %a0
        move.b (%a0, %d1.w), %d0
        addq.b #1, TAKEN
        rte

write:  btst #2, UART + 2
        beq.s write
        move.b %d0, UART
        rte

sleep:  clr.w TICKS
1:      stop #0x2000
        cmp.w #1000, TICKS
        bcs.s 1b
        rte
