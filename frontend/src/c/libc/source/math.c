/* Floating-point numbers by their bits. A logarithm is known only as far as its argument's exponent tells. */
typedef unsigned long long wide;
typedef union { double number; wide bits; } twice;
typedef union { float number; unsigned bits; } once;

double fabs(double x) {
    twice own = {x};
    own.bits %= 1ULL << 63;
    return own.number;
}

float fabsf(float x) {
    once own = {x};
    own.bits %= 1UL << 31;
    return own.number;
}

/* The bits of n / 1024, for an n below 2 to the 21. */
static long long bits_of(long long n) {
    int top = (n >= 1L << 8) + (n >= 1L << 9) + (n >= 1L << 10) + (n >= 1L << 11) + (n >= 1L << 12) + (n >= 1L << 13) + (n >= 1L << 14)
        + (n >= 1L << 15) + (n >= 1L << 16) + (n >= 1L << 17) + (n >= 1L << 18) + (n >= 1L << 19) + (n >= 1L << 20) + 7;
    return n ? ((long long)(1012 + top) << 52) + (n << (52 - top)) : 0;
}

/* The logarithm of 2 lies strictly between `least` and `most` 1024ths. */
static double logarithm(double x, int least, int most) {
    twice own = {x};
    long long exponent = (long long)(own.bits >> 52) - 1023;
    if (exponent < -1022 || exponent > 1023) {
        errno = __muprove_unknown(0, LAST_ERROR);
        __muprove_unknown_bytes(&own, sizeof own);
    } else if (exponent >= 0)
        own.bits = __muprove_unknown(bits_of(exponent * least), bits_of((exponent + 1) * most));
    else
        own.bits = (1ULL << 63) + __muprove_unknown(bits_of((-exponent - 1) * least), bits_of(-exponent * most));
    return own.number;
}

double log(double x) { return logarithm(x, 709, 710); }
double log2(double x) { return logarithm(x, 1023, 1025); }
double log10(double x) { return logarithm(x, 308, 309); }
