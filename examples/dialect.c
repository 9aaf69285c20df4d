// Cook and Koskinen's dialect: the file states its own property, and body() runs after init().
//
// holds:
// fails: --ctl 'AG(requested == 1 -> AX granted == 1)'
#include "ctl.h"

int requested, granted, delay;

int __phi() { return CAG(CIMP(CAP(requested == 1), CAF(CAP(granted == 1)))); }

void init() { requested = granted = 0; }

void body() {
    for (;;) {
        requested = 1;
        for (delay = nondet(); delay > 0; delay--) {}
        requested = 0;
        granted = 1;
        granted = 0;
    }
}
