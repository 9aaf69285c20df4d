// A shift register, whose 255 states can be listed.
// holds: --ltl 'GF shifted == 1'
// fails: --ltl 'GF shifted == 0'
// holds: --ctl 'AG EF shifted == 9' --engine explicit
// fails: --ctl 'AG EF shifted == 0' --engine explicit
// fails: --ltl 'FG shifted != 9' --engine explicit
unsigned char shifted = 1;
int main(void) {
    for (;;) shifted = shifted >> 1 ^ (shifted & 1 ? 0xb8 : 0);
}
