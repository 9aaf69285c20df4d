// A recursive function whose local is pointed to counts it as heap, and the rest stays exact.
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
