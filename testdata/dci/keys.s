| Enables CRT 0's keyboard, and writes "KEY n" there for each function-key interrupt.

        ENABLES   = 0xFF0020            | the card in slot 4
        OPERATION = ENABLES + 2
        VECTOR    = ENABLES + 4
        DATA      = 0x046000            | its CRT 0
        CONTROL_1 = DATA + 2
        OUR_VECTOR = 80

        .text
        .globl  _start
_start: move.l  #interrupt, OUR_VECTOR * 4
        move.b  #OUR_VECTOR, VECTOR
        move.b  #0xFE, ENABLES
        move.b  #0x60, CONTROL_1        | select the keyboard; let function keys interrupt
        bsr     card_ok
        lea     ready(%pc), %a0
        bsr     print
1:      stop    #0x2000
        bra     1b

interrupt:
        movem.l %d0-%d1/%a0, -(%sp)
        moveq   #6, %d0                 | STATUS THREE: the key's number
        bsr     input
        move.b  %d0, %d1
        lea     key(%pc), %a0
        bsr     print
        moveq   #'0', %d0
        add.b   %d1, %d0
        bsr     put
        movem.l (%sp)+, %d0-%d1/%a0
        rte

| Writes the string at A0.
print:  move.b  (%a0)+, %d0
        beq     1f
        bsr     put
        bra     print
1:      rts

| Writes D0, and waits until the controller has dealt with it.
put:    move.b  %d0, DATA
        bsr     card_ok
1:      moveq   #2, %d0                 | STATUS ONE
        bsr     input
        btst    #1, %d0
        beq     1b
        rts

| Gives in D0 the input that operation D0 asks for.
input:  move.b  %d0, OPERATION
        bsr     card_ok
        move.w  DATA, %d0
        rts

card_ok:
        tst.b   OPERATION
        bmi     card_ok
        rts

ready:  .asciz  "\201\241READY"         | clear the screen; green
key:    .asciz  "\217\245KEY "          | line skip; yellow
