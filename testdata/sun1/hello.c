/* Greets its arguments, or the world. */
#include <stdio.h>
#include <sun1.h>

int main(int argc, char **argv)
{
    printf("Hello,");
    for (int word = 1; word < argc; word++)
        printf(" %s", argv[word]);
    printf("%s, from a Sun-1 with %ldK of memory.\n", argc > 1 ? "" : " world", *RomVecPtr->v_MemorySize / 1024);
    return argc - 1;
}
