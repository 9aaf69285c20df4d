/* Without branches, and without operations on the bits of two variables. */
typedef unsigned long long wide;

/* The number of bits up to the highest that is set. */
static int length(wide x) {
    int n = x >> 32 ? 32 : 0;
    x = x >> 32 ? x >> 32 : x;
    n += x > 65535 ? 16 : 0;
    x = x > 65535 ? x >> 16 : x;
    n += x > 255 ? 8 : 0;
    x = x > 255 ? x >> 8 : x;
    return n + (x > 0) + (x > 1) + (x > 3) + (x > 7) + (x > 15) + (x > 31) + (x > 63) + (x > 127);
}

/* The number of zeros below the lowest bit that is set. */
static int zeros(wide x) {
    int n = x % 4294967296 ? 0 : 32;
    x = x % 4294967296 ? x : x >> 32;
    n += x % 65536 ? 0 : 16;
    x = x % 65536 ? x : x >> 16;
    n += x % 256 ? 0 : 8;
    x = x % 256 ? x : x >> 8;
    return n + !(x % 2) + !(x % 4) + !(x % 8) + !(x % 16) + !(x % 32) + !(x % 64) + !(x % 128);
}

static int ones8(int x) { return x - x / 2 - x / 4 - x / 8 - x / 16 - x / 32 - x / 64 - x / 128; }
static int ones16(unsigned x) { return ones8(x % 256) + ones8(x / 256); }
static int ones32(unsigned long x) { return ones16(x % 65536) + ones16(x / 65536); }
static int ones64(wide x) { return ones32(x % 4294967296) + ones32(x >> 32); }

static wide nonzero(wide x) {
    if (!x) __muprove_unmodelled("counts of the leading or trailing zeros of 0");
    return x;
}

static int first(wide x) {
    int n = zeros(x);
    return x ? n + 1 : 0;
}

static int signed_length(long long x) { return length(x < 0 ? -(x + 1) : x) + 1; }

int __builtin_clz(unsigned x) { return 8 * (int)sizeof x - length(nonzero(x)); }
int __builtin_clzl(unsigned long x) { return 8 * (int)sizeof x - length(nonzero(x)); }
int __builtin_clzll(wide x) { return 64 - length(nonzero(x)); }
int __builtin_ctz(unsigned x) { return zeros(nonzero(x)); }
int __builtin_ctzl(unsigned long x) { return zeros(nonzero(x)); }
int __builtin_ctzll(wide x) { return zeros(nonzero(x)); }
int __builtin_clrsb(int x) { return 8 * (int)sizeof x - signed_length(x); }
int __builtin_clrsbl(long x) { return 8 * (int)sizeof x - signed_length(x); }
int __builtin_clrsbll(long long x) { return 64 - signed_length(x); }
int __builtin_popcount(unsigned x) { return ones32(x); }
int __builtin_popcountl(unsigned long x) { return ones64(x); }
int __builtin_popcountll(wide x) { return ones64(x); }
int __builtin_parity(unsigned x) { return ones32(x) % 2; }
int __builtin_parityl(unsigned long x) { return ones64(x) % 2; }
int __builtin_parityll(wide x) { return ones64(x) % 2; }
int ffs(int x) { return first((unsigned)x); }
int ffsl(long x) { return first((unsigned long)x); }
int ffsll(long long x) { return first(x); }
