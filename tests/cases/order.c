// holds: --ctl 'AF(terminated && sum == 11 && pair == 1234 && calls == 1 && post == 3)'
// fails: --ctl 'EF calls == 2'
int g = 1, sum, pair, calls, post;
int bump(void) { g = 5; return 10; }
int touch(void) { return ++calls; }
int join(int a, int b) { return a * 100 + b; }
int main(void) {
    sum = g + bump();
    pair = join(12, join(0, 34));
    0 && touch();
    1 || touch();
    g ? touch() : touch();
    int i = 3;
    post = i++;
}
