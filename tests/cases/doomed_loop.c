// A loop that an assumption always ends has no runs, so it is no counterexample to termination.
//
// holds: --termination
// holds: --ctl 'AG entered == 0'
// fails: --ctl 'EF entered == 1'
int entered;
int main(void) {
    int fuel = nondet();
    if (nondet())
        for (entered = 1;; fuel--)
            assume(fuel > 0);
}
