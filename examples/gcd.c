// Euclid's algorithm by subtraction ends, unless one of the numbers is zero.
//
// fails: --termination
// holds: --ctl 'a > 0 && b > 0 -> AF terminated'
// holds: --ctl 'a > 0 && b > 0 -> AG(a > 0 && b > 0)'
// fails: --ctl 'a > 0 && b > 0 -> AF a == 1'
int main(void) {
    int a, b;
    while (a != b) {
        if (a > b)
            a -= b;
        else
            b -= a;
    }
    return 0;
}
