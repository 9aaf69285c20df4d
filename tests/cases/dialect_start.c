// The initial states are those after init(), and main() is ignored.
//
// holds: --ctl 'n == 3 && fixed == 2 && AF undeclared == 1'
// fails: --ctl 'loose == 0'
// fails: --ctl 'undeclared == 0'
int n, loose, fixed = 2;
void init() { for (n = 0; n < 3; n++) {} }
void body() { undeclared = 1; }
int __phi() { return CAF(CAP(undeclared == 1)); }
int main() { n = 7; }
