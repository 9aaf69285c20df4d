// fails: --safety
// holds: --ctl 'd != 0 -> AF(terminated && done == 1)'
// holds: --ctl 'd == 0 -> AF(terminated && done == 0 && guarded == 1)'
// holds: --ctl 'AF(q == -2 && r == 1 && s == -1)'
// fails: --ctl 'EF q == -3'
int q, r, s, guarded, done;
int main(void) {
    int d, five = 5;
    q = five / -2;
    r = five % -2;
    s = -five % 2;
    guarded = d == 0 || 10 / d > -11;
    d = 10 / d;
    done = 1;
}
