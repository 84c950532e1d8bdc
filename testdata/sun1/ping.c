/* Echo over the 3 Mbit Ethernet. With no argument it answers one request; with a host's number it
 * asks until it is answered. */
#include <stdio.h>
#include <sun1.h>

#define QUEUE WORD_AT(MULTIBUS_IO + 0x1A0)
#define CONTROL WORD_AT(MULTIBUS_IO + 0x1A4)
#define HOST WORD_AT(MULTIBUS_IO + 0x1A6)

enum { INITIALISE = 0x8000, REJECT = 0x2000, TRANSMIT_INTERRUPT_OFF = 0x1000, LEVEL_3 = 0x0400 };
enum { QUEUE_EMPTY = 0x8000, REQUEST = 0x7001, REPLY = 0x7002 };

struct packet {
    uint8_t to, from;
    uint16_t type, data;
};

static volatile struct packet heard;

static INTERRUPT void receive(void)
{
    (void)QUEUE; /* what the board had read ahead */
    for (uint16_t status; !((status = QUEUE) & QUEUE_EMPTY);)
        for (int index = 0; index < (status & 0xFFF); index++) {
            uint16_t word = QUEUE;
            if (index < 3)
                ((volatile uint16_t *)&heard)[index] = word;
        }
}

static void send(struct packet packet)
{
    QUEUE = 3;
    QUEUE = packet.to << 8 | packet.from;
    QUEUE = packet.type;
    QUEUE = packet.data;
    while (!(CONTROL & 0x8000))
        ;
    (void)HOST; /* clears the transmit interrupt */
}

int main(int argc, char **argv)
{
    uint8_t me = HOST;

    for (int host = 0; host < 256; host++) {
        CONTROL = INITIALISE | (host == me || host == 0 ? 0 : REJECT);
        HOST = host;
    }
    AUTOVECTOR(3) = receive;
    CONTROL = TRANSMIT_INTERRUPT_OFF | LEVEL_3;
    set_sr(0x2000);
    while (heard.type != (argc > 1 ? REPLY : REQUEST)) {
        if (argc > 1)
            send((struct packet){argv[1][0] - '0', me, REQUEST, 1982});
        for (int start = *RomVecPtr->v_RefrCnt; *RomVecPtr->v_RefrCnt < start + 50;)
            ;
    }
    if (argc < 2)
        send((struct packet){heard.from, me, REPLY, heard.data + 1});
    printf("host %d heard %d from host %d\n", me, heard.data, heard.from);
    return 0;
}
