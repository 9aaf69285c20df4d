// holds: --ctl 'AX(at(first) && at(second))'
// holds: --ctl 'AF AG(at(last) && terminated)'
// holds: --ctl 'AG !at(skipped) && AG !at(uncalled)'
// fails: --ctl 'AF at(skipped)'
// fails: --ctl 'AG(at(second) -> x == 2)'
int x;
void never(void) { uncalled: x = 9; }
int main(void) {
    x = 1;
first:
    goto second;
skipped:
    x = 3;
second:
    int y = 2;
    x = y;
last:
}
