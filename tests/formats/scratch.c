#include <assert.h>

unsigned char __VERIFIER_nondet_uchar(void);

unsigned char check;

static void receive(void) {
    unsigned char scratch[6];
    unsigned char first = __VERIFIER_nondet_uchar();
    for (int i = 0; i < 6; i++)
        scratch[i] = first ^ i;
    for (int i = 0; i < 6; i++)
        check ^= scratch[i];
    assert(check <= 1);
}

int main(void) {
    for (;;)
        receive();
}
