/*
 * A Dvorak layout for the Sun-2 keyboard, in the SunOS dialect, with no caps map.
 * -D ERASE=0x7F makes the Backspace key send DEL.
 */
#include <sundev/kbd.h>

#ifndef ERASE
#define ERASE '\b'
#endif ERASE

#define c(char)	(char&0x1F)
#define H	HOLE
#define META	BUCKYBITS+METABIT

/* The keys that do not depend on the shift state, from one row's end to the next row's start. */
#define TOP	H, BUCKYBITS+SYSTEMBIT, LF(2), LF(3), H, \
		TF(1), TF(2), TF(3), TF(4), TF(5), TF(6), TF(7), TF(8), TF(9), TF(10), \
		TF(11), TF(12), TF(13), TF(14), TF(15), H, RF(1), RF(2), RF(3), \
		H, LF(4), LF(5), LF(6), H, c('[')
#define TO_TAB	ERASE, H, RF(4), RF(5), RF(6), H, LF(7), LF(8), LF(9), H, '\t'
#define TO_CTRL	0x7F, H, RF(7), STRING+UPARROW, RF(9), \
		H, LF(10), LF(11), LF(12), H, SHIFTKEYS+LEFTCTRL
#define TO_SHIFT '\r', H, STRING+LEFTARROW, STRING+HOMEARROW, STRING+RIGHTARROW, \
		H, NOSCROLL, STRING+5, LF(15), H, SHIFTKEYS+LEFTSHIFT
#define BOTTOM(space) SHIFTKEYS+RIGHTSHIFT, '\n', RF(13), STRING+DOWNARROW, RF(15), \
		H, H, H, H, H, META, space, META, H, H, H, ERROR, IDLE

static struct keymap keytab_dvorak_lc = {
	TOP,      '1', '2', '3', '4', '5', '6', '7', '8', '9', '0', '[', ']', '`',
	TO_TAB,   '\'', ',', '.', 'p', 'y', 'f', 'g', 'c', 'r', 'l', '/', '=',
	TO_CTRL,  'a', 'o', 'e', 'u', 'i', 'd', 'h', 't', 'n', 's', '-', '\\',
	TO_SHIFT, ';', 'q', 'j', 'k', 'x', 'b', 'm', 'w', 'v', 'z',
	BOTTOM(' ')
};

static struct keymap keytab_dvorak_uc = {
	TOP,      '!', '@', '#', '$', '%', '^', '&', '*', '(', ')', '{', '}', '~',
	TO_TAB,   '"', '<', '>', 'P', 'Y', 'F', 'G', 'C', 'R', 'L', '?', '+',
	TO_CTRL,  'A', 'O', 'E', 'U', 'I', 'D', 'H', 'T', 'N', 'S', '_', '|',
	TO_SHIFT, ':', 'Q', 'J', 'K', 'X', 'B', 'M', 'W', 'V', 'Z',
	BOTTOM(' ')
};

/* K&R's preprocessor puts the argument between the quotes. */
#define k(x)	c('x')
#define O	OOPS

static struct keymap keytab_dvorak_ct = {
	TOP,      O, c('@'), O, O, O, c('^'), O, O, O, O, c('['), c(']'), O,
	TO_TAB,   O, O, O, k(p), k(y), k(f), k(g), k(c), k(r), k(l), O, O,
	TO_CTRL,  k(a), k(o), k(e), k(u), k(i), k(d), k(h), k(t), k(n), CTRLS, c('_'), c('\\'),
	TO_SHIFT, O, CTRLQ, k(j), k(k), k(x), k(b), k(m), k(w), k(v), k(z),
	BOTTOM(0)
};

#define N3	NOP, NOP, NOP
#define N9	N3, N3, N3

static struct keymap keytab_dvorak_up = {
	H, BUCKYBITS+SYSTEMBIT, NOP, NOP, H, N9, N3, N3, H, N3,
	H, N3, H, N9, N3, N3, H, N3,
	H, N3, H, N9, N3, NOP, NOP, H, N3,
	H, N3, H, SHIFTKEYS+LEFTCTRL, N9, N3, NOP, H, N3,
	H, N3, H, SHIFTKEYS+LEFTSHIFT, N9, NOP, SHIFTKEYS+RIGHTSHIFT, NOP, N3,
	H, H, H, H, H, META, NOP, META, H, H, H, H, RESET
};

static struct keyboard keyindex_dvorak = {
	&keytab_dvorak_lc, &keytab_dvorak_uc, 0, &keytab_dvorak_ct, &keytab_dvorak_up,
	CTLSMASK, 0,
	1, 77,
};

int nkeytables = 1;
struct keyboard *keytables[] = { &keyindex_dvorak };

#define cursor(letter)	{'\033', '[', 'letter', '\0'}
char keystringtab[16][KTAB_STRLEN] = {
	cursor(H), cursor(A), cursor(B), cursor(D), cursor(C), "make\r",
};
