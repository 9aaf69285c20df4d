/* Three tasks check in, and all start again if one has been silent for N ticks. About N * N * N states.
   The property is GF first == 0. */
#include <stdint.h>

extern uint8_t __VERIFIER_nondet_uchar(void);

uint8_t first, second, third;

int main(void)
{
    for (;;) {
        uint8_t alive = __VERIFIER_nondet_uchar() & 3;
        uint8_t a = alive == 1 ? 0 : first + 1;
        uint8_t b = alive == 2 ? 0 : second + 1;
        uint8_t c = alive == 3 ? 0 : third + 1;
        if (a == N || b == N || c == N)
            a = b = c = 0;
        first = a;
        second = b;
        third = c;
    }
}
