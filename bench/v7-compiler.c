/* Runs the first pass of UniSoft's C compiler with no kernel, so that any 68000 emulator can be timed
 * on it. The assembler's include path must have `c0`, the b.out file, and `input`, its source. */
#include <stdlib.h>
#include <string.h>
#include <sun1.h>

enum { ROUNDS = 8, TRAP_0 = 32, CARRY = 1 };
enum { EXIT = 1, READ = 3, WRITE = 4, OPEN = 5, CREAT = 8, ACCESS = 33, IOCTL = 54 };
enum { INPUT, OUTPUT, TEMPORARY = 3 };

struct header {
    unsigned long magic, text, data, bss, unused[3];
    char *entry;
};

/* What a system call stacks. Its number is in D0, and its arguments in A0, D1 and A1. */
struct frame {
    long d0;
    char *d1;
    long a0, a1;
    short sr;
};

extern const struct header compiler;
extern char input[], input_end[];
int start_process(char *entry);
void end_process(int status), system_call_entry(void);

__asm__("       .section .rodata\n"
        "       .even\n"
        "compiler: .incbin \"c0\"\n"
        "input: .incbin \"input\"\n"
        "input_end:\n"
        "       .lcomm parent, 4\n"
        "       .text\n"
        "start_process:\n"
        "       move.l 4(%sp), %a0\n"
        "       movem.l %d2-%d7/%a2-%a6, -(%sp)\n"
        "       move.l %sp, parent\n"
        /* argc is 1, and argv[0] is empty. The start-up code clears the long before it. */
        "       clr.l -(%sp); clr.l -(%sp); clr.l -(%sp); clr.l -(%sp)\n"
        "       pea 12(%sp); pea 1\n"
        "       jmp (%a0)\n"
        "end_process:\n"
        "       move.l 4(%sp), %d0\n"
        "       move.l parent, %sp\n"
        "       movem.l (%sp)+, %d2-%d7/%a2-%a6\n"
        "       rts\n"
        "system_call_entry:\n"
        "       movem.l %d0-%d1/%a0-%a1, -(%sp)\n"
        "       pea (%sp); jsr system_call; addq.l #4, %sp\n"
        "       movem.l (%sp)+, %d0-%d1/%a0-%a1\n"
        "       rte\n");

/* The input, and the compiler's one temporary file. */
static struct file {
    char *next, *end;
} files[TEMPORARY + 1];
static char *const temporary = (char *)0x80000;
static long written;

void system_call(struct frame *call)
{
    struct file *file = &files[call->a0 == TEMPORARY ? TEMPORARY : INPUT];
    long result = 0;

    call->sr &= ~CARRY;
    switch ((short)call->d0) {
    case EXIT:
        end_process(call->a0);
        break;
    case READ:
        result = file->end - file->next < call->a1 ? file->end - file->next : call->a1;
        memcpy(call->d1, file->next, result);
        file->next += result;
        break;
    case WRITE:
        result = call->a1;
        if (call->a0 == TEMPORARY)
            file->end = (char *)memcpy(file->end, call->d1, result) + result;
        if (call->a0 == OUTPUT)
            written += result;
        break;
    case OPEN:
    case CREAT:
        result = TEMPORARY;
        break;
    case ACCESS:
    case IOCTL:
        call->sr |= CARRY;
    }
    call->d0 = result;
}

int main(void)
{
    VECTOR(TRAP_0) = system_call_entry;
    for (int round = 0; round < ROUNDS; round++) {
        memcpy(compiler.entry, &compiler + 1, compiler.text + compiler.data);
        memset(compiler.entry + compiler.text + compiler.data, 0, compiler.bss);
        files[INPUT] = (struct file){input, input_end};
        files[TEMPORARY] = (struct file){temporary, temporary};
        written = 0;
        if (start_process(compiler.entry) != 0 || written < input_end - input)
            return 1;
    }
    return 0;
}
