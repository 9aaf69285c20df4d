// holds: --ltl 'G stop == 0 -> G !terminated'
// fails: --ltl 'G !terminated'
// fails: --termination
// fails: --safety
volatile int stop;

int main(void) {
    while (!stop) {}
    assert(stop);
}
