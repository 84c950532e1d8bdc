/* Draws a desktop with RasterOps: stipples, overlapping windows, XOR lines and a block copy. With
 * -DTIMED=N it only draws, N times, for the benchmark. */
#include <graphics.h>
#include <sun1.h>

static const uint16_t GREY[4] = {0xAAAA, 0x5555, 0xAAAA, 0x5555}, LIGHT[4] = {0x7777, 0xFFFF, 0xDDDD, 0xFFFF};
static const uint16_t WHITE[4] = {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF}, BLACK[4];

static void fill(int left, int top, int width, int height, const uint16_t *stipple)
{
    GX_FUNCTION = GX_PAT;
    for (int x = left; x < left + width; x += 16) {
        GX_WIDTH = left + width - x < 16 ? left + width - x : 16;
        GX(GX_X)[x] = 0;
        for (int y = top; y < top + height; y++)
            GX(GX_Y | GX_MASK | GX_UPDATE)[y] = stipple[y & 3];
    }
}

static void copy(int from_x, int from_y, int to_x, int to_y, int width, int height, int function)
{
    GX_FUNCTION = function;
    GX_WIDTH = 16;
    for (int offset = 0; offset < width; offset += 16) {
        volatile uint16_t *in = GX(GX_CURSOR(1) | GX_Y | GX_SOURCE) + from_y, *out = GX(GX_Y | GX_UPDATE) + to_y;
        GX(GX_CURSOR(1) | GX_X)[from_x + offset] = 0;
        GX(GX_X)[to_x + offset] = 0;
        /* Each read loads the source register, so the word that comes back is not needed. */
        for (int row = height; row > 0; row--)
            *out++ = *in++;
    }
}

static void text(int x, int top, const char *string, int function)
{
    GX_FUNCTION = function;
    GX_WIDTH = 12;
    for (; *string; string++, x += 12) {
        const uint16_t *glyph = (*RomVecPtr->v_FontTable)[*string - ' '];
        GX(GX_X)[x] = 0;
        for (int row = 0; row < 20; row++)
            GX(GX_Y | GX_SOURCE | GX_UPDATE)[top + row] = glyph[row];
    }
}

static void line(int x, int y, int to_x, int to_y)
{
    int step_x = to_x < x ? -1 : 1, across = step_x * (to_x - x);
    int step_y = to_y < y ? -1 : 1, down = step_y * (to_y - y);

    GX_FUNCTION = (uint8_t)~GX_DST;
    GX_WIDTH = 1;
    for (int error = across - down; x != to_x || y != to_y;) {
        int twice = 2 * error;
        GX(GX_X)[x] = 0;
        GX(GX_Y | GX_UPDATE)[y] = 0;
        if (twice > -down)
            error -= down, x += step_x;
        if (twice < across)
            error += across, y += step_y;
    }
}

static void window(int left, int top, int width, int height, const char *title)
{
    fill(left + 8, top + 8, width, height, BLACK);
    fill(left, top, width, height, BLACK);
    fill(left + 2, top + 28, width - 4, height - 30, WHITE);
    text(left + 10, top + 5, title, GX_SRC);
}

static void desktop(void)
{
    static const char *const lines[] = {"Sun-1, 1982", "MC68000 at 10 MHz", "1024 x 800 pixels", "256 RasterOps"};
    const uint16_t *const shades[] = {BLACK, GREY, LIGHT};

    fill(0, 0, SCREEN_WIDTH, SCREEN_HEIGHT, LIGHT);
    window(48, 40, 516, 542, "moire");
    for (int step = 0; step < 512; step += 4) {
        line(50 + step, 68, 561 - step, 579);
        line(50, 579 - step, 561, 68 + step);
    }
    window(620, 90, 340, 190, "oldiron");
    for (int row = 0; row < 4; row++)
        text(640, 138 + 32 * row, lines[row], (uint8_t)~GX_SRC);
    window(500, 350, 440, 300, "stipples");
    for (int bar = 0; bar < 12; bar++) {
        int height = 30 + bar * (23 - bar) * 3 / 2;
        fill(520 + 34 * bar, 630 - height, 28, height, BLACK);
        fill(521 + 34 * bar, 631 - height, 26, height - 2, shades[bar % 3]);
    }
    window(110, 540, 324, 222, "inverted copy");
    copy(146, 228, 112, 568, 320, 192, (uint8_t)~GX_SRC);
}

static volatile int retraces;

static INTERRUPT void retrace(void)
{
    GX_CLEAR_INTERRUPT = 0;
    retraces++;
}

int main(void)
{
#ifdef TIMED
    for (int count = 0; count < TIMED; count++)
        desktop();
    return 0;
#endif
    GX_CONTROL = 0;
    desktop();
    /* Show it between frames. */
    AUTOVECTOR(4) = retrace;
    GX_CONTROL = GX_LEVEL(4) | GX_INTERRUPT_ENABLE;
    set_sr(0x2000);
    while (retraces == 0)
        ;
    GX_CONTROL = GX_VIDEO_ENABLE;
    return 0;
}
