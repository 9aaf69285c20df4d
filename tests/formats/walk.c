// A recursive walk that opens a level before it descends, and closes it afterwards.
//
//@ ltl invariant positive: [](AP(depth > 0) ==> <>AP(depth == 0));
//
// holds:
// holds: --termination
// holds: --ctl 'AG depth >= 0'
// fails: --ltl 'G depth < 3'
// fails: --ltl 'F depth > 0'
int depth;

void walk(int n) {
    if (n <= 0)
        return;
    depth++;
    walk(n - 1);
    depth--;
}

int main(void) {
    walk(nondet());
}
