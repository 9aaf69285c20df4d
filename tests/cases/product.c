// holds: --ctl 'AG square >= 0'
// fails: --ctl 'AG square != 9'
// holds: --termination
int square;
int main(void) {
    int x;
    square = x * x;
    while (x > 1 && x < 1000) x = x * x;
}
