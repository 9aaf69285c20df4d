// holds: --ltl 'F(u == 4294967295 && less == 0 && size == 12)'
// fails: --ltl 'F less == 1'
// holds: --safety
unsigned u;
int less, size;

int main(void) {
    u--;
    less = -1 < 1u;
    size = sizeof u + sizeof(long);
    assert(__VERIFIER_nondet_uint() + 1L > 0);
}
