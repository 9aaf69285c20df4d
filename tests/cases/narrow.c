// holds: --ctl 'AF(terminated && c == -128 && u == 4 && b == 1 && old == 127)'
// holds: --ctl 'AG(any >= 0 && any <= 1)'
// fails: --ctl 'AG any == 0'
#include <stdbool.h>
signed char c = 127;
unsigned char u = 250;
bool b;
int old, any;
int main(void) {
    old = c++;
    u += 10;
    b = 256;
    any = __VERIFIER_nondet_bool();
}
