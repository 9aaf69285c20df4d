/* The same as checksum.c. */
short position, sent, owed;

inline step(value)
{
    d_step {
        sent = ((sent << 1) | value) % N;
        owed = (2 * owed + N - value) % N;
        position++;
        if
        :: position == N -> assert((sent + owed) % N == 0); position = 0; sent = 0; owed = 0
        :: else
        fi
    }
}

active proctype main()
{
    do
    :: step(0)
    :: step(1)
    od
}
