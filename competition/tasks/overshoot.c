// Misses zero from an odd start: it notices for 1, and not for the others.
extern int __VERIFIER_nondet_int(void);
extern void abort(void);
void reach_error(void) { abort(); }

int main(void) {
    int left = __VERIFIER_nondet_int();
    if (left < 0 || left > 1000) return 0;
    if (left == 1) reach_error();
    while (left != 0) left -= 2;
    return 0;
}
