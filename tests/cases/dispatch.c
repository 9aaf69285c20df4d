// A table of handlers, a register, and a ring buffer whose fields a property names.
// holds: --safety
// holds: --ctl 'AG(ring.count >= 0 && ring.count <= SIZE && (ring.slot[0] == 0 || ring.slot[0] == 9))'
// fails: --ctl 'AG ring.slot[ring.count % SIZE] == 0'
// holds: --ctl 'AG EF ring.count == 0'
// fails: --ltl 'GF ring.count == 0'
// fails: --safety -DSLACK=1
#include <stdint.h>
#define SIZE 2
#ifndef SLACK
#define SLACK 0
#endif
#define STATUS (*(volatile uint32_t *) 0x4000)

struct ring { uint8_t count; int slot[SIZE]; } ring;

static void put(struct ring *r) { if (r->count < SIZE + SLACK) r->slot[r->count++] = 9; }
static void take(struct ring *r) { if (r->count) r->count--; }
static void (*const handlers[])(struct ring *) = { put, take };

int main(void) {
    for (;;) handlers[STATUS & 1](&ring);
}
