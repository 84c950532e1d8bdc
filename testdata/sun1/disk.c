/* A driver for the Interphase SMD 2180. It tries each command on drive 0, a Fujitsu, and prints the
 * status and error bytes. It overwrites cylinder 300. */
#include <stdio.h>
#include <string.h>
#include <sun1.h>

/* The controller numbers bytes the other way within each word. */
#define REGISTER(number) BYTE_AT(MULTIBUS_IO + 0x40 + ((number) ^ 1))
#define FIELD(iopb, number) BYTE_AT(MULTIBUS_MEMORY + (iopb) + ((number) ^ 1))

enum { GO = 1, CLEAR_INTERRUPT = 2, WIDE_BUS = 0x20 };
enum { READ = 0x81, WRITE, VERIFY, FORMAT, MAP_TRACK, SWITCHES, RESTORE = 0x89, SEEK, ZERO, RESET = 0x8F };
enum { FIRST = 0x100, SECOND = 0x120, OUT = 0x1000, IN = 0x2000 };

struct request {
    int command, unit, cylinder, head, sector, count;
    uint32_t buffer, next;
};

static volatile int interrupts;

static INTERRUPT void done(void)
{
    REGISTER(0) = CLEAR_INTERRUPT;
    interrupts++;
}

static void prepare(uint32_t iopb, struct request r)
{
    const uint8_t fields[18] = {
        r.command, 0, 0, 0x10 << r.unit | r.cylinder >> 8, r.cylinder, r.sector, r.count,
        WIDE_BUS | r.buffer >> 16, r.buffer >> 8, r.buffer, r.head, 0x40, 16, r.next >> 16, r.next >> 8, r.next,
    };

    for (int number = 0; number < 18; number++)
        FIELD(iopb, number) = fields[number];
}

static void run(const char *name, struct request request)
{
    prepare(FIRST, request);
    interrupts = 0;
    REGISTER(1) = WIDE_BUS;
    REGISTER(2) = FIRST >> 8;
    REGISTER(3) = FIRST & 0xFF;
    REGISTER(0) = GO;
    int busy = REGISTER(0) & FIELD(FIRST, 1) & 1;
    while (interrupts == 0)
        ;
    printf("%s: %d %02X %02X\n", name, busy, FIELD(FIRST, 1), FIELD(FIRST, 2));
}

int main(void)
{
    uint8_t *out = (uint8_t *)MULTIBUS_MEMORY + OUT, *in = (uint8_t *)MULTIBUS_MEMORY + IN;

    AUTOVECTOR(2) = done;
    set_sr(0x2000);
    printf("ready: %02X\n", REGISTER(0));
    for (int index = 0; index < 1024; index++)
        out[index] = index % 251;

    /* Two sectors, across the end of a track. */
    prepare(SECOND, (struct request){READ, 0, 300, 2, 33, 2, IN, 0});
    run("write, then read", (struct request){WRITE, 0, 300, 2, 33, 2, OUT, SECOND});
    printf("chained: %02X, same: %d\n", FIELD(SECOND, 1), memcmp(in, out, 1024) == 0);
    run("format", (struct request){FORMAT, 0, 300, 3, 0, 0, 0, 0});
    run("verify", (struct request){VERIFY, 0, 300, 3, 0, 34, 0, 0});
    run("map", (struct request){MAP_TRACK, 0, 300, 4, 0, 0, 0, 0});
    run("seek", (struct request){SEEK, 0, 588, 6, 0, 0, 0, 0});
    run("restore", (struct request){.command = RESTORE});
    run("zero", (struct request){.command = ZERO});
    run("reset", (struct request){.command = RESET});
    run("switches", (struct request){.command = SWITCHES});
    run("no drive", (struct request){READ, 3, 0, 0, 0, 1, IN, 0});
    run("no command", (struct request){.command = 0x87});
    run("no track", (struct request){READ, 0, 589, 0, 0, 1, IN, 0});
    run("no sector", (struct request){READ, 0, 0, 0, 34, 1, IN, 0});
    run("no memory", (struct request){READ, 0, 0, 0, 0, 1, 0xF0000, 0});
    run("off the end", (struct request){READ, 0, 588, 6, 33, 2, IN, 0});
    return 0;
}
