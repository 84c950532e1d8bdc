/* Calls the monitor's information, line and terminal entries. Give it the line "1F2a 4000z". */
#include <stdio.h>
#include <sun1.h>

int main(void)
{
    const struct sunromvec *rom = RomVecAddr;
    uint16_t (*font)[20] = *rom->v_FontTable;

    printf("%s, serial %ld, globals at %p, id %d\n", rom->v_SunRev, *rom->v_SerialNum, rom->v_GlobPtr, *rom->v_KeybId);
    rom->v_getline();
    printf("%d \"%s\":", *rom->v_linesize, rom->v_linbuf);
    printf(" %d", rom->v_gethexbyte());
    printf(" %c", rom->v_peekchar());
    printf(" %c", rom->v_getone());
    printf(" %d ", rom->v_getnum());
    rom->v_printhex(rom->v_getnum(), 6);
    printf(" %s %d", *rom->v_lineptr, rom->v_mayget());
    rom->v_mayput('\n');

    rom->v_fwrstr("lost", 4, rom->v_FBAddr);
    rom->v_finit(rom->v_FBAddr);
    for (int row = 0; row < 20; row++)
        font['#' - ' '][row] = 0xFFF0;
    rom->v_fwritechar('#', rom->v_FBAddr);
    rom->v_fwrstr("string, cut", 7, rom->v_FBAddr);
    *rom->v_OutSink = ON_WORKSTATION;
    rom->v_message("message\nnext");
    rom->v_diagret();
    return 1;
}
