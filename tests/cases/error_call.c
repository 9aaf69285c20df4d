// fails: --safety
// holds: --ctl 'AG after == 0'
// holds: --termination
void reach_error(void) {}
int after;
int main(void) { reach_error(); after = 1; }
