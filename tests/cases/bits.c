// holds: --ctl 'AG(low >= 0 && low < 8)'
// holds: --ctl 'AF(terminated && back == x && half * 2 <= x && (set & 4) == 4)'
// holds: --ctl 'x >= 0 -> AG(both <= x)'
// fails: --ctl 'AG low < 7'
// fails: --ctl 'AG half * 2 >= x'
int low, back, half, set, both;
int main(void) {
    int x, y;
    low = x & 7;
    back = ~~x;
    half = x >> 1;
    set = x | 4;
    both = x & y;
}
