// holds: --property unreach-call.prp
// holds: --property termination.prp
// fails: --property always.prp
// fails: --safety
int x;

int main(void) {
    x = 1;
    if (x == 0)
        reach_error();
    x = 1 / (x - 1);
}
