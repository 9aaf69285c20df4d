// holds: --safety
// fails: --ctl 'AG y == 0'
int y;
int main(void) {
    int d;
    y = d ? 8 / d : 1;
    if (d != 0 && 8 % d) y = 2;
}
