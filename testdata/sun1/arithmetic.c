/* A digest of the SDK's arithmetic helpers and printf. Any C compiler's build prints the same. */
#include <stdint.h>
#include <stdio.h>

static uint64_t state = 1982, digest;

/* Numbers of every length, and never zero. */
static uint64_t next(void)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return state >> (state >> 20 & 63) | 2;
}

static void mix(uint64_t value)
{
    digest = (digest << 7 | digest >> 57) + value;
}

int main(void)
{
    for (int round = 0; round < 300; round++) {
        uint64_t a = next(), b = next();
        int64_t signed_a = round & 1 ? -a : a, signed_b = round & 2 ? -b : b;
        uint32_t c = a, d = b;
        int32_t signed_c = signed_a, signed_d = signed_b;
        uint64_t results[] = {
            a * b, a / b, a % b, signed_a / signed_b, signed_a % signed_b, a << round % 64, signed_a >> round % 64,
            c * d, c / d, c % d, signed_c / signed_d, signed_c % signed_d,
        };
        for (unsigned index = 0; index < sizeof results / sizeof *results; index++)
            mix(results[index]);
    }
    int count = printf("%08x %X|%5d|%-5d|%05d|%o|%3s|%c%%", (unsigned)(digest >> 32), (unsigned)digest, -42, 7, -42, 8, "a", 'z');
    printf(" %d\n", count);
    return 0;
}
