// Counts down to zero.
extern int __VERIFIER_nondet_int(void);
extern void abort(void);
void reach_error(void) { abort(); }

int main(void) {
    int left = __VERIFIER_nondet_int();
    if (left < 0 || left > 1000) return 0;
    while (left != 0) {
        if (left < 0) reach_error();
        left -= 1;
    }
    return 0;
}
