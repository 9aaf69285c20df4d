// A loop without a step still runs for ever.
//
// fails: --termination
// holds: --ctl 'AF AG(x == 1 && !terminated)'
// holds: --ctl 'AG EX true'
int x;
int main(void) {
    x = 1;
    for (;;) {}
}
