/* A scan of a string is exact. What a scan of a stream finds is an input. */
typedef unsigned long long wide;

extern int __muprove_modifier(const char **), __muprove_scans(FILE *);
extern long long __muprove_width(const char **), __muprove_choose(FILE *, long long, long long);
extern void __muprove_store(void *, int, long long), __muprove_string(const char *);
extern void __muprove_stop(FILE *, int), __muprove_choose_bytes(FILE *, void *, size_t);
extern ssize_t __muprove_number(const char *, ssize_t, int, wide, int, int, wide *, int *);

struct conversion {
    int letter, modifier, bytes, stores;
    /* 0 if there is none. */
    int width;
    /* Of an integer: 0 for %i. Otherwise -1. */
    int base;
    /* What follows the "[" of a set. */
    const char *set;
};

static int space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static int floating(int c) {
    return c == 'a' || c == 'A' || (c >= 'e' && c <= 'g') || (c >= 'E' && c <= 'G');
}

/* Reads what follows a "%". Gives null for what is not modelled. */
static const char *parse(const char *format, struct conversion *own) {
    own->stores = *format != '*';
    format += !own->stores;
    long long width = __muprove_width(&format);
    own->width = width > INT_MAX ? 0 : width;
    own->modifier = *format;
    own->bytes = __muprove_modifier(&format);
    int c = own->letter = *format++;
    own->base =
        c == 'd' || c == 'u' ? 10 : c == 'x' || c == 'X' ? 16 : c == 'o' ? 8 : c == 'i' ? 0 : -1;
    own->set = format;
    if (c == '[') {
        format += *format == '^';
        format += *format == ']';
        while (*format && *format != ']') format++;
        c = *format++ ? c : 0;
    }
    int text = (c == 's' || c == 'c' || c == '[') && own->modifier == c;
    if (text || own->base >= 0 || c == 'n' || c == '%' || floating(c)) return format;
    __muprove_unmodelled("scans of pointers, wide characters, positions or unknown conversions");
    return 0;
}

/* Whether %c, %s or a set takes the character. The path depends only on the format. */
static int takes(const struct conversion *own, int c) {
    int letter = own->letter, blank = space(c);
    if (letter != '[') return letter == 'c' || !blank;
    const unsigned char *set = (const unsigned char *)own->set;
    int negated = *set == '^', found = 0;
    set += negated;
    for (int i = 0; i == 0 || set[i] != ']'; i++) {
        int low = set[i], high = low;
        if (low == '-' && i > 0 && set[i + 1] != ']' && set[i - 1] <= set[i + 1])
            low = set[i - 1], high = set[i + 1];
        found = found || (c >= low && c <= high);
    }
    return found != negated;
}

int vsscanf(const char *s, const char *format, va_list arguments) {
    ssize_t at = 0;
    int done = 0;
    __muprove_string(s);
    for (int c; (c = *format++);) {
        struct conversion own;
        int skips = space(c);
        if (c == '%') {
            if (!(format = parse(format, &own))) return EOF;
            skips = own.letter != 'c' && own.letter != '[' && own.letter != 'n';
        }
        if (skips)
            while (space(s[at])) at++;
        if (space(c)) continue;
        if (c == '%' && own.letter == 'n') {
            if (own.stores) __muprove_store(__builtin_va_arg(arguments, void *), own.bytes, at);
            continue;
        }
        if (!s[at]) return done ? done : EOF;
        if (c != '%' || own.letter == '%') {
            if (s[at++] != c) break;
            continue;
        }
        if (floating(own.letter)) {
            __muprove_unmodelled("scans of a string for floating-point numbers");
            return EOF;
        }
        ssize_t n = 0, width = own.width ? own.width : own.letter == 'c' ? 1 : ~(size_t)0 / 2;
        void *target = own.stores ? __builtin_va_arg(arguments, void *) : 0;
        if (own.base >= 0) {
            int is_signed = own.letter == 'd' || own.letter == 'i', negative;
            wide value, most = own.bytes > (int)sizeof(long) ? ~0ull : ~0ul;
            most = is_signed ? most / 2 : most;
            n = __muprove_number(s + at, width, own.base, most, is_signed, 1, &value, &negative);
            if (n == 0) break;
            if (own.stores) __muprove_store(target, own.bytes, negative ? -value : value);
        } else {
            while (n < width && s[at + n] && takes(&own, (unsigned char)s[at + n])) n++;
            if (n == 0) break;
            if (own.stores) __builtin_memcpy(target, s + at, n);
            if (own.stores && own.letter != 'c') ((char *)target)[n] = 0;
        }
        at += n;
        done += own.stores;
    }
    return done;
}

/* Any integer that the field can spell. */
static long long any_integer(FILE *f, const struct conversion *own) {
    int bytes = own->bytes, base = own->base ? own->base : 10;
    long long high = bytes == 1 ? 127 : bytes == 2 ? 32767 : bytes == 4 ? 2147483647 : ~0ull / 2;
    long long low = -high - 1, power = 1;
    if (own->width == 0 || own->width > 22) return __muprove_choose(f, low, high);
    int digits = 0;
    for (; digits < own->width && power <= high / base; digits++) power *= base;
    if (digits < own->width || own->base == 0) return __muprove_unknown(low, high);
    return __muprove_choose(f, 1 - power / base, power - 1);
}

/* Gives how many characters it found. Their number is chosen first, so that the loop ends. */
static int any_text(FILE *f, const struct conversion *own, char *target) {
    int letter = own->letter, width = own->width ? own->width : letter == 'c' ? 1 : INT_MAX - 1;
    int most = __muprove_choose(f, 1, width), n = 0;
    if (!own->stores) return most;
    if (letter == 'c') {
        __muprove_choose_bytes(f, target, most);
        __muprove_stop(f, most < width);
        return most;
    }
    for (; n < most; n++) {
        int c = __muprove_choose(f, 0, letter == 's' ? 249 : 255);
        /* Those of %s step over white space. */
        if (letter == 's') c = c < '\t' ? c : c + 5 < ' ' ? c + 5 : c + 6;
        else if (!takes(own, c)) break;
        target[n] = c;
    }
    if (n > 0) target[n] = 0;
    return n;
}

int vfscanf(FILE *f, const char *format, va_list arguments) {
    int done = 0, looks_ahead = 0;
    for (int c; (c = *format++);) {
        struct conversion own;
        int letter = 0;
        if (space(c)) {
            looks_ahead = 1;
            continue;
        }
        if (c == '%') {
            if (!(format = parse(format, &own))) return EOF;
            letter = own.letter == '%' ? 0 : own.letter;
        }
        void *target = letter && own.stores ? __builtin_va_arg(arguments, void *) : 0;
        if (letter == 'n') {
            if (own.stores) __muprove_store(target, own.bytes, __muprove_unknown(0, INT_MAX));
            continue;
        }
        if (!__muprove_scans(f)) return done ? done : EOF;
        /* The stream stops, the directive matches, or it does not, which text always does. */
        int outcome = __muprove_choose(f, 0, letter == 'c' || letter == 's' ? 1 : 2);
        if (outcome == 0) {
            __muprove_stop(f, 1);
            return done ? done : EOF;
        }
        looks_ahead = letter && letter != 'c';
        if (outcome == 2) break;
        if (!letter) continue;
        if (own.base >= 0) {
            if (own.stores) __muprove_store(target, own.bytes, any_integer(f, &own));
        } else if (floating(letter)) {
            size_t size = own.modifier == 'L' ? sizeof(long double)
                          : own.modifier == 'l' ? sizeof(double) : sizeof(float);
            if (own.stores) __muprove_unknown_bytes(target, size);
        } else if (!any_text(f, &own, target)) {
            break;
        }
        done += own.stores;
    }
    if (looks_ahead && __muprove_scans(f)) __muprove_stop(f, __muprove_choose(f, 0, 1));
    return done;
}
