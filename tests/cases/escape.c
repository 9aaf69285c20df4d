// Each call of a recursive function has its own local, which a deeper one may point to.
// holds: --termination
// holds: --ltl 'F total == 3'
// fails: --ltl 'G total < 3'
int total;
void mark(int *seen, int n) {
    int own[2] = { n, n };
    *seen = own[1];
    if (n > 0) {
        total++;
        mark(own, n - 1);
    }
}
int main(void) {
    int first;
    mark(&first, 3);
}
