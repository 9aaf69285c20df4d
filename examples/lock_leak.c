// Like lock.c, but the queue is drained in pairs, which misses zero when its length is odd.
//
// fails: --ctl 'AG(locked == 1 -> AF locked == 0)'
// holds: --ctl 'EF(locked == 1 && EG locked == 1)'
extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int locked;

void drain(int waiting) {
    while (waiting != 0)
        waiting -= 2;
}

int main(void) {
    int length = __VERIFIER_nondet_int();
    __VERIFIER_assume(length >= 0);
    locked = 1;
    drain(length);
    locked = 0;
    return 0;
}
