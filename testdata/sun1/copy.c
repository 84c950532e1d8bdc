/* Copies the console's input to its output: through the monitor, or with "poll" or "interrupt" by
 * driving the UART. */
#include <stdio.h>
#include <string.h>
#include <sun1.h>

static volatile uint8_t ring[256], taken, filled;

static void send(uint8_t byte)
{
    while (!(UART_CONTROL(0) & UART_BUFFER_EMPTY))
        ;
    UART_DATA(0) = byte;
}

static INTERRUPT void receive(void)
{
    ring[filled++] = UART_DATA(0);
}

int main(int argc, char **argv)
{
    while (argc < 2)
        putchar(getchar());
    for (int polls = strcmp(argv[1], "poll") == 0; polls;) {
        while (!(UART_CONTROL(0) & UART_RECEIVED))
            ;
        send(UART_DATA(0));
    }
    AUTOVECTOR(5) = receive;
    UART_CONTROL(0) = 1;
    UART_CONTROL(0) = 0x18;
    set_sr(0x2000);
    for (;;) {
        while (taken == filled)
            ;
        send(ring[taken++]);
    }
}
