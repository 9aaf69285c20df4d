// States from which every run is discarded do not exist, however late the assumption comes.
//
// holds: --ctl 'AG(x >= 0)'
// holds: --ctl 'AX x == 3'
// fails: --ctl 'EF x == 4'
// fails: --ctl 'EX x != 3'
// holds: --mu 'nu Z. (x == 0 || x == 3) && []Z'
// holds: --termination
int x;
int main(void) {
    x = nondet();
    int i = 0;
    while (i < x) i++;
    __VERIFIER_assume(i == 3);
}
