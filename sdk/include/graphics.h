/* The graphics board. An address says what to do, and holds an X or a Y. A 1 is white. */
#pragma once
#include <stdint.h>

#ifndef GX_BASE
#define GX_BASE 0x1C0000
#endif

enum { GX_X = 0, GX_Y = 1 << 11 };                                  /* the coordinate to load */
#define GX_CURSOR(number) ((number) << 12)                          /* of cursor 0 to 3 */
enum { GX_OTHERS = 1 << 14, GX_SOURCE = 2 << 14, GX_MASK = 3 << 14 }; /* the register to load */
enum { GX_UPDATE = 1 << 16 };                                       /* then do the RasterOp */

/* An array indexed by the coordinate, as in GX(GX_Y | GX_SOURCE | GX_UPDATE)[y] = pixels. */
#define GX(action) ((volatile uint16_t *)(GX_BASE + (action)))

/* These use X of cursor 3. */
#define GX_FUNCTION GX(GX_CURSOR(3) | GX_OTHERS)[0]
#define GX_WIDTH GX(GX_CURSOR(3) | GX_OTHERS)[1]
#define GX_CONTROL GX(GX_CURSOR(3) | GX_OTHERS)[2]
#define GX_CLEAR_INTERRUPT GX(GX_CURSOR(3) | GX_OTHERS)[3]
#define GX_PATTERN GX(GX_CURSOR(3) | GX_MASK)[0]

/* A function is any Boolean expression in these, such as GX_DST ^ GX_SRC. */
enum { GX_DST = 0xAA, GX_SRC = 0xCC, GX_PAT = 0xF0 };

enum { GX_INTERRUPT_ENABLE = 1 << 8, GX_VIDEO_ENABLE = 1 << 9 };
#define GX_LEVEL(level) ((level) << 13)

enum { SCREEN_WIDTH = 1024, SCREEN_HEIGHT = 800 };
