// Two tasks and a scheduler that may favour either. The job is done only if it gets its turns.
//
// holds: --termination --fair 'GF turn == 1'
// fails: --termination
// holds: --ctl 'AF work <= 0' --fair 'GF turn == 1'
// fails: --ctl 'AF work <= 0' --fair '(turn == 1, turn == 0)'
// holds: --ltl 'FG turn == 0 || F terminated'
// fails: --ltl 'GF turn == 1 || F terminated'
// holds: --ctlstar 'A(G(work > 0 -> E FG turn == 0) || F terminated)'
// fails: --ctlstar 'E(GF turn == 1 && G work > 0)'
int turn;

int main(void) {
    int work;
    while (work > 0) {
        turn = nondet() != 0;
        if (turn == 1)
            work--;
    }
}
