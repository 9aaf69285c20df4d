// A nondeterministic value is chosen in the step that uses it, not in the one before.
//
// holds: --ctl 'AG(phase == 1 && x == 0 && !at(chosen) -> EX x == 5 && EX x == 6)'
// fails: --ctl 'AG(phase == 1 && x == 0 && !at(chosen) -> AX x == 5)'
int phase, x;
int any(void) { return nondet(); }
int main(void) {
    phase = 1;
    x = any() + 1;
chosen:
    phase = 2;
}
