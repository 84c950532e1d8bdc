/* Plots a damped wave in the terminal's Tektronix modes. */
#include <stdio.h>
#include <sun1.h>

enum { POINT_MODE = 0x1C, GRAPH_MODE = 0x1D, INCREMENTAL_MODE = 0x1E, ALPHA_MODE = 0x1F };

static void address(int x, int y)
{
    printf("%c%c%c%c", 0x20 | y >> 5, 0x60 | (y & 31), 0x20 | x >> 5, 0x40 | (x & 31));
}

static void segment(int x, int y, int to_x, int to_y)
{
    putchar(GRAPH_MODE);
    address(x, y);
    address(to_x, to_y);
}

static void wave(int mode, int stride, int damping)
{
    int height = 300 << 12, speed = 0;

    putchar(mode);
    for (int x = 100; x <= 960; x++) {
        if (x % stride == 0)
            address(x, 380 + (height >> 12));
        speed -= height / 900 + speed / damping;
        height += speed;
    }
}

int main(void)
{
    *RomVecPtr->v_OutSink = ON_WORKSTATION;
    printf("\f\033[1;26H\033[7m Two damped oscillations \033[m");
    segment(100, 60, 100, 700);
    for (int x = 200; x < 960; x += 100)
        segment(x, 374, x, 386);
    segment(100, 380, 980, 380);
    /* An arrowhead. Four increments make a pixel. */
    printf("%cP", INCREMENTAL_MODE);
    for (int step = 0; step < 4 * 32; step++)
        putchar(step < 4 * 8 ? 'F' : step < 4 * 24 ? 'H' : 'E');
    wave(GRAPH_MODE, 2, 200);
    wave(POINT_MODE, 4, 900);
    printf("%c\033[33;10Hsolid: graph mode    dotted: point mode", ALPHA_MODE);
    return 0;
}
