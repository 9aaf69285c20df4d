unsigned char flags;

int main(void) {
    for (;;) {
        unsigned char bit = 1u << (nondet() & 1);
        if (nondet()) flags |= bit;
        else flags &= ~bit;
    }
}
