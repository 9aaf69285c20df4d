/* A sender and a receiver add up a frame of N bits modulo N, in two ways. About N * N states. */
#include <assert.h>
#include <stdbool.h>

extern bool __VERIFIER_nondet_bool(void);

unsigned position, sent, owed;

int main(void)
{
    for (;;) {
        unsigned bit = __VERIFIER_nondet_bool();
        sent = ((sent << 1) | bit) % N;
        owed = (2 * owed + N - bit) % N;
        position++;
        if (position == N) {
            assert((sent + owed) % N == 0);
            position = sent = owed = 0;
        }
    }
}
