/* A ring buffer of N slots, which a producer and a consumer use in any order. N * N states. */
#include <assert.h>
#include <stdbool.h>

extern bool __VERIFIER_nondet_bool(void);

unsigned head, tail, count;

int main(void)
{
    for (;;) {
        if (__VERIFIER_nondet_bool()) {
            if (count < N - 1) {
                head = (head + 1) % N;
                count++;
            }
        } else if (count > 0) {
            tail = (tail + 1) % N;
            count--;
        }
        assert((tail + count) % N == head);
    }
}
