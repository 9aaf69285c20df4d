// The assertion fails only after a thousand turns.
//
// fails: --safety
// holds: --termination
// holds: --ctl 'AG km <= RANGE'
// fails: --ctl 'AG km < RANGE'
#include <assert.h>
#define RANGE 1000

int km;

int main(void) {
    while (km < RANGE)
        km++;
    assert(km < RANGE);
    return 0;
}
