/* Between the monitor and main. */
#include <stdlib.h>
#include <sun1.h>

enum { MOST_WORDS = 64 };

extern void (*__monitor_address_error)(void);

int main(int argc, char **argv);

int __call_main(char *line)
{
    char *argv[MOST_WORDS + 1];
    int argc = 0;

    argv[argc++] = "";
    while (argc < MOST_WORDS) {
        while (*line == ' ')
            *line++ = '\0';
        if (*line == '\0')
            break;
        argv[argc++] = line;
        while (*line != ' ' && *line != '\0')
            line++;
    }
    argv[argc] = NULL;
    return main(argc, argv);
}

__attribute__((weak)) void exit(int status)
{
    register int d0 __asm__("d0");

    VECTOR(3) = __monitor_address_error;
    d0 = status;
    for (;;)
        __asm__ volatile("trap #14" : : "d"(d0));
}
