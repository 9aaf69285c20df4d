// The stack grows for ever from an odd number, and the store after the call never happens.
//
// holds: --ltl 'odd == 0 && (G odd == 0 || G back == 0)'
// fails: --ltl 'F back == 1'
// fails: --termination
int odd, back;

void down(int n) {
    if (n == -1)
        odd = 1;
    if (n != 0)
        down(n - 2);
    back = 1;
}

int main(void) {
    down(nondet());
}
