// The program of the stored samples. Its lines must not move.
extern int __VERIFIER_nondet_int(void);

int locked, served;

void drain(int waiting) {
    while (waiting > 0) {
        waiting--;
        served++;
    }
}

int main(void) {
    while (__VERIFIER_nondet_int()) {
        locked = 1;
        drain(__VERIFIER_nondet_int());
        locked = 0;
    }
    return 0;
}
