int rand(void) { return __muprove_input(0, INT_MAX); }
long random(void) { return __muprove_input(0, 2147483647); }
long lrand48(void) { return __muprove_input(0, 2147483647); }
long mrand48(void) { return __muprove_input(-2147483647 - 1, 2147483647); }
void srand(unsigned seed) {}
void srandom(unsigned seed) {}
void srand48(long seed) {}

int rand_r(unsigned *seed) {
    __muprove_unknown_bytes(seed, sizeof *seed);
    return rand();
}
