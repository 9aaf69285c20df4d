/* The same as ring.c. */
short head, tail, count;

active proctype main()
{
    do
    :: d_step {
        if
        :: count < N - 1 -> head = (head + 1) % N; count++
        :: else
        fi;
        assert((tail + count) % N == head)
    }
    :: d_step {
        if
        :: count > 0 -> tail = (tail + 1) % N; count--
        :: else
        fi;
        assert((tail + count) % N == head)
    }
    od
}
