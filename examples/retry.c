// The inner count starts afresh at any value, so no single number bounds the loop's turns:
// the proof needs a lexicographic pair of counters.
//
// holds: --termination
// fails: --ctl 'AF retries == 0'
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int retries, patience;
    while (retries > 0 && patience >= 0) {
        if (patience == 0) {
            retries--;
            patience = __VERIFIER_nondet_int();
        } else {
            patience--;
        }
    }
    return 0;
}
