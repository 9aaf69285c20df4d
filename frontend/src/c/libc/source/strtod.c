/* Where the number ends is exact. Its value is not modelled, nor whether it is out of range. */

static int lower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; }

static int digit(int c, int hex) {
    return (c >= '0' && c <= '9') || (hex && ((c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F')));
}

static int begins(const char *s, const char *word) {
    for (; *word; s++, word++)
        if (lower(*s) != *word) return 0;
    return 1;
}

/* Gives `none` if there is no number at `s`. */
static const char *end_of(const char *s, const char *none) {
    if (begins(s, "inf")) return s + (begins(s + 3, "inity") ? 8 : 3);
    if (begins(s, "nan")) {
        if (s[3] != '(') return s + 3;
        const char *p = s + 4;
        for (int c; c = lower(*p), c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z');)
            p++;
        return *p == ')' ? p + 1 : s + 3;
    }
    int hex = begins(s, "0x"), point = 0, digits = 0;
    const char *p = s + 2 * hex;
    for (;; p++) {
        int c = *p, is_digit = digit(c, hex);
        if (!is_digit && (c != '.' || point)) break;
        digits = digits || is_digit;
        point = point || !is_digit;
    }
    if (!digits) return hex ? s + 1 : none;
    if (lower(*p) != (hex ? 'p' : 'e')) return p;
    const char *exponent = p + 1 + (p[1] == '+' || p[1] == '-');
    while (digit(*exponent, 0)) p = ++exponent;
    return p;
}

static void convert(const char *s, char **end, void *value, size_t size) {
    const char *start = s;
    for (char c; c = *start, c == ' ' || (c >= '\t' && c <= '\r');) start++;
    const char *after = end_of(start + (*start == '+' || *start == '-'), s);
    if (end) *end = (char *)after;
    int out_of_range = __muprove_unknown(0, 1);
    errno = out_of_range && after != s ? ERANGE : errno;
    __muprove_unknown_bytes(value, size);
}

float strtof(const char *s, char **end) {
    float value;
    return convert(s, end, &value, sizeof value), value;
}

double strtod(const char *s, char **end) {
    double value;
    return convert(s, end, &value, sizeof value), value;
}

long double strtold(const char *s, char **end) {
    long double value;
    return convert(s, end, &value, sizeof value), value;
}

double atof(const char *s) { return strtod(s, 0); }
