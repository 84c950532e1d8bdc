/* Two user tasks, sliced by the timer. Both run the same code at the same addresses, but each
 * context maps the data segment to RAM of its own. The second ends by touching the kernel. */
#include <stdio.h>
#include <stdlib.h>
#include <sun1.h>

enum { DATA = 0x40000, KERNEL = 0x48000, USER_READ_WRITE = 0x0900, SHARED_CODE = 0x0D00, KERNEL_ONLY = 0x0500 };

/* What is on the supervisor stack when `schedule` is called. */
struct task {
    uint32_t usp, registers[15];
    uint16_t sr;
    uint32_t pc;
};

static struct task tasks[2];
static int current = -1;

static void user(void)
{
    volatile struct { char name; int count; } *own = (void *)DATA;

    for (own->count = 1; own->count <= 4; own->count++) {
        for (volatile int work = 0; work < 3000; work++)
            ;
        __asm__ volatile("trap #0");
    }
    if (own->name == 'B')
        WORD_AT(KERNEL) = 0;
    for (;;)
        ;
}

static INTERRUPT void report(void)
{
    printf("%c%d ", BYTE_AT(DATA), *(int *)(DATA + 2));
}

static INTERRUPT void fault(void)
{
    printf("\ntask %c touched the kernel\n", BYTE_AT(DATA));
    exit(0);
}

void schedule(struct task *running)
{
    acknowledge_user_timer();
    if (current >= 0 && running->sr & 0x2000)
        return; /* in the middle of a system call */
    if (current >= 0)
        tasks[current] = *running;
    current = (current + 1) % 2;
    *running = tasks[current];
    CONTEXT = (1 + current) << 12;
}

void slice(void);
__asm__(".text\n"
        "slice: movem.l %d0-%a6,-(%sp)\n"
        "       move.l %usp,%a0\n"
        "       move.l %a0,-(%sp)\n"
        "       pea (%sp)\n"
        "       jsr schedule\n"
        "       addq.l #4,%sp\n"
        "       move.l (%sp)+,%a0\n"
        "       move.l %a0,%usp\n"
        "       movem.l (%sp)+,%d0-%a6\n"
        "       rte");

int main(void)
{
    for (int task = 0; task < 2; task++) {
        int home = 16 + task;
        for (int segment = 0; segment < 64; segment++)
            RomVecPtr->v_SetSeg(1 + task, segment, (segment == 0 ? SHARED_CODE : KERNEL_ONLY) | segment);
        RomVecPtr->v_SetSeg(1 + task, DATA / SEGMENT_SIZE, USER_READ_WRITE | home);
        BYTE_AT(home * SEGMENT_SIZE) = 'A' + task;
        tasks[task] = (struct task){.usp = DATA + SEGMENT_SIZE, .pc = (uint32_t)user};
    }
    VECTOR(2) = fault;
    TRAP_VECTOR(0) = report;
    AUTOVECTOR(6) = slice;
    start_user_timer(TIMER_HZ / 500);
    for (;;)
        __asm__ volatile("stop #0x2000");
}
