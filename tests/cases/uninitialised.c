// A local is arbitrary each time that its block is entered, even past its declaration.
//
// fails: --ctl 'AG declared != 5'
// holds: --ctl 'EF skipped == 5 && EF cased == 5 && EF itself == 5'
// holds: --ctl 'AF counted == 2'
int declared, skipped, cased, itself, counted;
void jump(int skip) {
    if (skip) goto use;
    int v = 1;
use:
    if (skip) skipped = v;
}
void choose(int k) {
    switch (k) {
        int w;
    case 0: w = 1; break;
    case 1: cased = w;
    }
}
void count(void) { static int calls; counted = ++calls; }
int main(void) {
    for (int i = 0; i < 2; i++) {
        int fresh;
        int same = i ? same : 1;
        if (i) { declared = fresh; itself = same; }
        fresh = 1;
        jump(i);
        choose(i);
        count();
    }
}
