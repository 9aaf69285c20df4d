// Steps that leave `x` alone count for `X` and `at`, and an endless stretch of them is a run.
//
// holds: --ltl 'X X x == 0 && X X X x == 1'
// fails: --ltl 'X X x == 1'
// holds: --ltl 'F(at(idle) && x == 0)'
// holds: --ltl 'x == 0 U (x == 1 U G x == 2)'
// fails: --ltl 'x == 0 U x == 2'
// fails: --ltl 'F x == 3'
int x, y;

int main(void) {
    y = 1;
idle:
    y = 2;
    x = 1;
    x = 2;
    for (;;) {
        y = 3;
        y = 4;
    }
}
