// holds: --ltl 'G(grant == 1 -> O asked == 1)'
// holds: --ltl 'G(grant == 1 && Y grant == 0 -> Y(grant == 0 S asked == 1))'
// fails: --ltl 'G(grant == 1 -> Y asked == 1)'
// holds: --ctlstar 'AG(grant == 1 -> EF(grant == 0 && O grant == 1))'
// fails: --ctlstar 'AG EF H grant == 0'
// fails: --ltl 'Y true'
int asked, grant;

int main(void) {
    for (;;) {
        asked = nondet() != 0;
        if (asked) {
            asked = 0;
            grant = 1;
            grant = 0;
        }
    }
}
