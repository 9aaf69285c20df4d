/* The same as watchdog.c. */
byte first, second, third;

inline tick(alive)
{
    d_step {
        first = (alive == 1 -> 0 : first + 1);
        second = (alive == 2 -> 0 : second + 1);
        third = (alive == 3 -> 0 : third + 1);
        if
        :: first == N || second == N || third == N -> first = 0; second = 0; third = 0
        :: else
        fi
    }
}

active proctype main()
{
    do
    :: tick(0)
    :: tick(1)
    :: tick(2)
    :: tick(3)
    od
}

ltl served { []<>(first == 0) }
