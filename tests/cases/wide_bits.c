// Bit operators, shifts and products of wide variables are exact.
// holds: --safety -DMASK=0xffffffffu
// fails: --safety -DMASK=0xfffeffffu
int main(void) {
    unsigned a = nondet(), b = nondet(), by = nondet() & 15;
    assert((((a ^ b) ^ b) & MASK) == a);
    assert((a & b) + (a | b) == a + b);
    assert((a & 0xffff) << by >> by == (a & 0xffff));
}
