/* The numbers are inputs. After a second start they may have to repeat, which is not modelled. */
static int drawn, restarted;

static long draw(long low, long high) {
    drawn = 1;
    return restarted ? __muprove_unknown(low, high) : __muprove_input(low, high);
}

int rand(void) { return draw(0, INT_MAX); }
long random(void) { return draw(0, 2147483647); }
long lrand48(void) { return draw(0, 2147483647); }
long mrand48(void) { return draw(-2147483647 - 1, 2147483647); }
void srand(unsigned seed) { restarted = drawn; }
void srandom(unsigned seed) { restarted = drawn; }
void srand48(long seed) { restarted = drawn; }

int rand_r(unsigned *seed) {
    __muprove_unknown_bytes(seed, sizeof *seed);
    return __muprove_unknown(0, INT_MAX);
}
