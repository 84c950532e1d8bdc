/* Tries the MMU and the timers, and prints what it finds. */
#include <stdio.h>
#include <sun1.h>

enum { TRIAL = 0x80000, ALIAS = 0x90000, RTS = 0x4E75 };

/* Runs `code` with A0 at `address` in the state `sr`. Gives null, or the cause of a bus error. */
const char *attempt(void (*code)(void), uint32_t address, int sr);
void try_read(void), try_write(void), try_call(void);
__asm__(".text\n"
        "attempt:  move.l %sp,saved_sp\n"
        "          move.l #refused,8\n"
        "          move.l #allowed,0x80\n"
        "          lea 0x70000,%a0\n"
        "          move.l %a0,%usp\n"
        "          movem.l 4(%sp),%d0/%a0/%a1\n"
        "          move.l %d0,-(%sp)\n"
        "          move.w %a1,-(%sp)\n"
        "          rte\n"
        "try_read: tst.w (%a0)\n"
        "          trap #0\n"
        "try_write: move.w #0x4E75,(%a0)\n"
        "          trap #0\n"
        "try_call: jsr (%a0)\n"
        "          trap #0\n"
        "allowed:  suba.l %a0,%a0\n"
        "          bra.s 1f\n"
        "refused:  move.l %sp,%d0\n"
        "          clr.l -(%sp)\n"
        "          move.l %d0,-(%sp)\n"
        "          move.l 0x2000A0,%a0\n"
        "          jsr (%a0)\n"
        "1:        move.l saved_sp,%sp\n"
        "          rts\n"
        ".lcomm saved_sp,4");

static void protection(void)
{
    void (*const trials[])(void) = {try_read, try_write, try_call};
    uint16_t entry = SEGMENT_ENTRY(TRIAL);

    WORD_AT(TRIAL) = RTS;
    for (int code = 0; code < 16; code++) {
        SEGMENT_ENTRY(TRIAL) = code << 8 | (entry & 0x3F);
        for (int trial = 0; trial < 6; trial++)
            putchar(attempt(trials[trial % 3], TRIAL, trial < 3 ? 0x2700 : 0) ? '-' : "rwx"[trial % 3]);
        putchar(code % 8 == 7 ? '\n' : ' ');
    }
}

static void bus_errors(void)
{
    PAGE_ENTRY(ALIAS) = PAGE_INVALID;
    printf("%s, ", attempt(try_read, ALIAS, 0x2700));
    printf("%s, ", attempt(try_read, 0x200000, 0));
    printf("%s, ", attempt(try_write, MULTIBUS_IO + 0x800, 0x2700));
    SEGMENT_ENTRY(TRIAL) &= 0xF0FF;
    printf("%s\n", attempt(try_read, TRIAL, 0x2700));
    SEGMENT_ENTRY(TRIAL) |= 0x0F00;
}

/* The second turn finds the page cached by the first, and must still set the bits. */
static void statistics(void)
{
    for (int turn = 0; turn < 2; turn++) {
        PAGE_ENTRY(TRIAL) = TRIAL / PAGE_SIZE;
        printf("%04X ", PAGE_ENTRY(TRIAL));
        (void)WORD_AT(TRIAL);
        printf("%04X ", PAGE_ENTRY(TRIAL));
        WORD_AT(TRIAL) = 0;
        printf("%04X\n", PAGE_ENTRY(TRIAL));
    }
}

/* Rewrites a MOVEQ through another mapping of its page. */
static void aliased_code(void)
{
    int sum = 0;

    PAGE_ENTRY(ALIAS) = TRIAL / PAGE_SIZE;
    WORD_AT(TRIAL + 2) = RTS;
    for (int value = 1; value <= 100; value++) {
        WORD_AT(ALIAS) = 0x7000 | value;
        sum += ((int (*)(void))TRIAL)();
    }
    printf("sum %d\n", sum);
}

static void contexts(void)
{
    WORD_AT(TRIAL) = 1111;
    WORD_AT(TRIAL + SEGMENT_SIZE) = 2222;
    RomVecPtr->v_SetSeg(9, TRIAL / SEGMENT_SIZE, SEGMENT_ENTRY(TRIAL + SEGMENT_SIZE));
    for (int context = 9; context >= 0; context -= 9) {
        CONTEXT = context << 12;
        printf("%04X %d, ", SEGMENT_ENTRY(TRIAL), WORD_AT(TRIAL));
    }
    printf("%04X\n", RomVecPtr->v_GetSeg(9, TRIAL / SEGMENT_SIZE));
}

static volatile int ticks, refreshes;

static INTERRUPT void tick(void)
{
    acknowledge_user_timer();
    ticks++;
}

void count_refresh(void);
__asm__(".text\n"
        "count_refresh: addq.l #1,refreshes\n"
        "               move.l 0x200094,-(%sp)\n"
        "               rts");

static void timers(void)
{
    int start = *RomVecPtr->v_RefrCnt;

    while (*RomVecPtr->v_RefrCnt == start)
        ;
    AUTOVECTOR(6) = tick;
    AUTOVECTOR(7) = count_refresh;
    start_user_timer(TIMER_HZ / 100);
    set_sr(0x2000);
    while (ticks < 50)
        ;
    AUTOVECTOR(7) = RomVecPtr->v_KeyFrsh;
    printf("50 ticks: %d ms, %d refreshes\n", *RomVecPtr->v_RefrCnt - start - 2, refreshes);
}

int main(void)
{
    protection();
    bus_errors();
    statistics();
    aliased_code();
    contexts();
    timers();
    return 0;
}
