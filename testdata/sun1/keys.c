/* Reads the keyboard up to a full stop, and prints on UART A what getkey gave. The argument is
 * "codes", "tables", "hooks" or "mouse"; without one, the monitor's translation is left alone. */
#include <stdio.h>
#include <string.h>
#include <sun1.h>

enum { OOPS = 0xA1, FULL_STOP_KEY = 109, IDLE_KEY = 0x7F };

static keyboard tables;
static keymap rot13;

static void install_rot13(void)
{
    tables = **RomVecPtr->v_CurKeyboard;
    for (int key = 0; key < 128; key++) {
        uint8_t entry = (*tables.Normal)[key];
        rot13[key] = entry >= 'a' && entry <= 'z' ? 'a' + (entry - 'a' + 13) % 26 : entry;
    }
    tables.Normal = &rot13;
    *RomVecPtr->v_CurKeyboard = &tables;
}

static const keymap *(*standard_table)(unsigned shiftmask);

static const keymap *caps_locked(unsigned shiftmask)
{
    return standard_table(shiftmask | 1);
}

static int name_dead_key(int entry, int keycode)
{
    return entry == OOPS && keycode < 10 ? '0' + keycode : NOKEY;
}

/* Adds up the mouse's reports of Y, buttons and X, until the left button is down. */
static void follow_mouse(void)
{
    int x = 0, y = 0, x_is_next = 0;

    for (uint8_t last = MOUSE_PORT, now;; last = now) {
        while ((now = MOUSE_PORT) == last)
            ;
        if (now >> 4 != 8)
            *(x_is_next ? &x : &y) += (int8_t)now >> 1;
        else if (!(now & 8))
            break;
        x_is_next = now >> 4 == 8;
    }
    printf("click at %d,%d\n", x, y);
}

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "";
    int wants_codes = strcmp(mode, "codes") == 0;

    *RomVecPtr->v_OutSink = ON_UART_A;
    RomVecPtr->v_InitGetkey();
    *RomVecPtr->v_translation = wants_codes ? TR_NONE : TR_ASCII;
    if (strcmp(mode, "mouse") == 0)
        return follow_mouse(), 0;
    if (strcmp(mode, "tables") == 0)
        install_rot13();
    if (strcmp(mode, "hooks") == 0) {
        standard_table = *RomVecPtr->v_SetTable;
        *RomVecPtr->v_SetTable = caps_locked;
        *RomVecPtr->v_keyentry = name_dead_key;
    }
    for (int key = NOKEY; key != (wants_codes ? FULL_STOP_KEY : '.');)
        if ((key = RomVecPtr->v_getkey()) != NOKEY)
            printf(wants_codes ? "%d " : "%c", key);
    putchar('\n');
    return 0;
}
