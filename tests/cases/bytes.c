// Bit operators are exact on two bytes, and shifts on small counts.
// holds: --safety
// fails: --safety -DWRONG
#include <assert.h>
int main(void) {
    unsigned char a, b;
    assert((a ^ b) != 0 || a == b);
    assert((64 >> (b % 4)) >= 8);
#ifdef WRONG
    assert((a | b) == a + b);
#endif
}
