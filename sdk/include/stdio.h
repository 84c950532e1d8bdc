/* The console. There is no end of file: a run ends when input has and the program waits for more. */
#pragma once
#include <stddef.h>

#define EOF (-1)

int getchar(void);
int putchar(int character);
int puts(const char *text);

/* Takes c, d, i, o, p, s, u, x and X, with the flag - or 0, a width, and l. */
int printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
