// holds: --ctl 'AF(terminated && outer == 1)'
// fails: --ctl 'EF(terminated && outer == 2)'
int main(void) {
    int outer = 1;
    { int outer = 2; int inner = outer; }
}
