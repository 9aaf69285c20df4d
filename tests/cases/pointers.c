// holds: --ltl 'G(a + b <= 7) && F(a == 2 && b == 5 || a == 5 && b == 2)'
// fails: --ltl 'F a == 5'
// holds: --ctl 'EF b == 5'
// holds: --ltl 'G(done == 0)'
// fails: --safety
int a = 1, b = 1, done;

void add(int *to, int amount) { *to += amount; }

int main(void) {
    int *first = &a, *second = &b, *none = 0, **chosen = nondet() ? &first : &second;
    add(*chosen, 3);
    ++*first;
    (*second)++;
    *none = 1;
    done = 1;
}
