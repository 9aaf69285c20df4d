// A worker takes a lock, drains a queue of any length, and lets the lock go.
//
// holds: --ctl 'AG(locked == 1 -> AF locked == 0)'
// holds: --ctl 'AG EF terminated'
// fails: --ctl 'AG(locked == 1 -> AX locked == 0)'
// fails: --termination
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
