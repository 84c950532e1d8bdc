/* The first keys of a keypad in the 1982 PROM's dialect, with one mistake of each kind. */
#include "keyboard.h"

#define H8	HOLE, HOLE, HOLE, HOLE, HOLE, HOLE, HOLE, HOLE
#define H40	H8, H8, H8, H8, H8
#define REST	H40, H40, H40

keymap KTPADlc[1] = { HOLE, OOPS, 'a', SHIFTKEYS+LEFTCTRL, STRING+UP, '1', '2', STRING+100, REST };
keymap KTPADup[1] = { HOLE, NOP,  NOP, NOP,                NOP,       HOLE, NOP, NOP, REST, HOLE };

keyboard Keypad = { KTPADlc, 0, 0, 0, KTPADup, 0 };
