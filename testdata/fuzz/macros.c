#ifndef ONCE
#define ONCE
#include "a.c"
#endif
#define JOIN(a, b) a##b
#define TEXT(a) #a
#define TWICE(x) ((x) << 1 | (x) % 3)
#if defined(ONCE) && TWICE(4) / 2 > -1 ? ~0 : 0x7FFFFFFFFFFFFFFF
#elif 'a' == '\141'
#error never
#else
#undef ONCE
#endif
char keystringtab[16][10] = { TEXT(up), "\033[B" "\x41" };
struct keymap JOIN(key, tab) = { { TWICE(3), 'a', (char)-1, /* a gap */ [5] = 2 } };
