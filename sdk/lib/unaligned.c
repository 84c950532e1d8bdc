/* A Linux gcc assumes a 68020, and fills and copies char arrays a long at a time even at odd
 * addresses. This handler of address errors finishes such a MOVE or CLR byte by byte. */
#include <string.h>
#include <sun1.h>

enum { DATA, ADDRESS, INDIRECT, POSTINCREMENT, PREDECREMENT, DISPLACEMENT, INDEXED, OTHER };
enum { ABSOLUTE_SHORT, ABSOLUTE_LONG, PC_DISPLACEMENT, PC_INDEXED, IMMEDIATE };
enum { SP = 15, ACCESS_WAS_READ = 0x10, SUPERVISOR = 0x2000, N = 8, Z = 4, NZVC = 15 };

struct state {
    uint32_t registers[16];
    struct BusErrInfo fault;
    uint16_t sr;
    const uint16_t *pc;
};

static uint32_t indexed(struct state *s, uint32_t base)
{
    uint16_t word = *s->pc++;
    int32_t index = s->registers[word >> 12];

    return base + (word & 0x800 ? index : (int16_t)index) + (int8_t)word;
}

/* Where an operand's bytes are. `stepped` tells that the processor had already moved its register. */
static uint8_t *operand(struct state *s, int mode, int number, int size, int stepped)
{
    uint32_t *an = &s->registers[8 + number], here = (uint32_t)s->pc;

    switch (mode == OTHER ? OTHER + number : mode) {
    case DATA: return (uint8_t *)&s->registers[number] + 4 - size;
    case ADDRESS: return (uint8_t *)an + 4 - size;
    case INDIRECT: return (uint8_t *)*an;
    case POSTINCREMENT: return (uint8_t *)(*an += stepped ? 0 : size) - size;
    case PREDECREMENT: return (uint8_t *)(*an -= stepped ? 0 : size);
    case DISPLACEMENT: return (uint8_t *)*an + (int16_t)*s->pc++;
    case INDEXED: return (uint8_t *)indexed(s, *an);
    case OTHER + ABSOLUTE_SHORT: return (uint8_t *)(int32_t)(int16_t)*s->pc++;
    case OTHER + ABSOLUTE_LONG: s->pc += 2; return *(uint8_t **)here;
    case OTHER + PC_DISPLACEMENT: return (uint8_t *)here + (int16_t)*s->pc++;
    case OTHER + PC_INDEXED: return (uint8_t *)indexed(s, here);
    default: s->pc += size / 2; return (uint8_t *)here;
    }
}

/* Carries out the instruction at s->pc, if it is one that gcc would have made. */
static int finish(struct state *s)
{
    static const uint8_t zero[4];
    uint16_t opcode = *s->pc++;
    uint32_t sp = s->registers[SP], address = s->fault.address;
    int is_clear = (opcode & 0xFF00) == 0x4200, was_read = s->fault.access & ACCESS_WAS_READ;
    int size = (is_clear ? opcode & 0x40 : opcode & 0x1000) ? 2 : 4;
    int mode = opcode >> 3 & 7, to_mode = is_clear ? mode : opcode >> 6 & 7;

    if ((!is_clear && opcode >> 13 != 1) || to_mode == ADDRESS || !(s->sr & SUPERVISOR))
        return 0;
    uint8_t *first = operand(s, mode, opcode & 7, size, mode == PREDECREMENT || size == 2 || !was_read);
    const uint8_t *from = is_clear ? zero : first;
    uint8_t *to = is_clear ? first : operand(s, to_mode, opcode >> 9 & 7, size, 0);

    /* Any other odd access is the program's own mistake, for the monitor to report. */
    int is_in_stack = address >= sp && address < MULTIBUS_MEMORY;
    int is_copy = !is_clear && mode > ADDRESS && (opcode & 0x3F) != 0x3C && to_mode > ADDRESS;
    if (address - (uint32_t)(was_read ? first : to) > 2 || !(is_in_stack || is_copy) || s->registers[SP] != sp)
        return 0;
    memmove(to, from, size);
    s->sr = (s->sr & ~NZVC) | (to[0] & 0x80 ? N : 0) | (memcmp(to, zero, size) ? 0 : Z);
    return 1;
}

/* Returns whether the program can go on. The stacked PC is up to ten bytes past the opcode. */
int __mend_address_error(struct state *state)
{
    for (int back = 1; back <= 5 && !(state->fault.access & 2); back++) {
        struct state trial = *state;

        trial.pc -= back;
        trial.registers[SP] = (uint32_t)(state + 1);
        if (*trial.pc == state->fault.opcode && finish(&trial)) {
            *state = trial;
            return 1;
        }
    }
    return 0;
}
