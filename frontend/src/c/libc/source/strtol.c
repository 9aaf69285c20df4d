typedef unsigned long long wide;

/* 36 for a character that is no digit in any base. */
static int digit(int c) {
    return c >= '0' && c <= '9'   ? c - '0'
           : c >= 'a' && c <= 'z' ? c - 'a' + 10
           : c >= 'A' && c <= 'Z' ? c - 'A' + 10
                                  : 36;
}

/* Reads a number of at most `width` characters, for a type whose largest value is `most`. Gives
   how many it took: 0 if there is no number. A bare "0x" is taken whole only where `scans`. */
ssize_t __muprove_number(const char *s, ssize_t width, int base, wide most, int is_signed,
                         int scans, wide *magnitude, int *negative) {
    int first = s[0], minus = first == '-', overflows = 0;
    ssize_t i = minus || first == '+', taken = 0;
    if (base == 0 || base == 16) {
        if (i < width && s[i] == '0') {
            taken = ++i;
            if (i < width && (s[i] == 'x' || s[i] == 'X')) {
                i++;
                taken = scans ? i : taken;
                base = 16;
            }
            base = base ? base : 8;
        }
        base = base ? base : 10;
    }
    wide limit = is_signed && minus ? most + 1 : most, value = 0;
    while (i < width) {
        int d = digit(s[i]);
        if (d >= base) break;
        overflows = overflows || value > (limit - d) / base;
        value = overflows ? limit : value * base + d;
        taken = ++i;
    }
    errno = overflows ? ERANGE : errno;
    *magnitude = value;
    *negative = minus && value > 0 && (is_signed || !overflows);
    return taken;
}

static wide convert(const char *s, char **end, int base, wide most, int is_signed, int *negative) {
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    const char *start = s;
    for (char c; c = *start, c == ' ' || (c >= '\t' && c <= '\r');) start++;
    wide value;
    ssize_t n = __muprove_number(start, ~(size_t)0 / 2, base, most, is_signed, 0, &value, negative);
    if (end) *end = (char *)(n ? start + n : s);
    return value;
}

static long long to_signed(const char *s, char **end, int base, wide most) {
    int negative = 0;
    wide value = convert(s, end, base, most, 1, &negative);
    return negative ? -(long long)(value - 1) - 1 : (long long)value;
}

static wide to_unsigned(const char *s, char **end, int base, wide most) {
    int negative = 0;
    wide value = convert(s, end, base, most, 0, &negative);
    return negative ? most - (value - 1) : value;
}

long strtol(const char *s, char **end, int base) { return to_signed(s, end, base, ~0ul / 2); }

long long strtoll(const char *s, char **end, int base) {
    return to_signed(s, end, base, ~0ull / 2);
}

unsigned long strtoul(const char *s, char **end, int base) {
    return to_unsigned(s, end, base, ~0ul);
}

wide strtoull(const char *s, char **end, int base) { return to_unsigned(s, end, base, ~0ull); }
long long strtoimax(const char *s, char **end, int base) { return strtoll(s, end, base); }
wide strtoumax(const char *s, char **end, int base) { return strtoull(s, end, base); }
int atoi(const char *s) { return (int)strtol(s, 0, 10); }
long atol(const char *s) { return strtol(s, 0, 10); }
long long atoll(const char *s) { return strtoll(s, 0, 10); }
