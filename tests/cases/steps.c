// A step is a store or a branch decision. Calls, returns, temporaries and assumptions are none.
//
// holds: --ctl 'x == 0 && AX(x == 1 && AX(x == 1 && AX(x == 1 && AX(x == 7 && terminated))))'
// fails: --ctl 'EX EX EX x == 7'
// fails: --ctl 'EX EX EX terminated'
int x;
int seven(int unused) { return 7; }
int main(void) {
    x = 1;
    assume(x > 0);
    if (x > 0 && x < 5)
        x = seven(x);
    return x + 1;
}
