extern int __muprove_modifier(const char **);
extern long long __muprove_width(const char **);
extern void __muprove_store(void *, int, long long);
extern size_t strnlen(const char *, size_t);

typedef unsigned long long wide;
enum { DIGITS = 22 };

/* How many of `n` characters from `at` on are stored. */
static long long fitting(long long room, long long at, long long n) {
    return room - at < n ? room - at : n;
}

static long long pad(char *out, long long room, long long at, int c, long long n) {
    if (n > 0 && at < room) __builtin_memset(out + at, c, fitting(room, at, n));
    return at + n;
}

/* Writes backwards from the end of `digits`, and nothing for 0. */
static int spell(char *digits, wide value, int conversion) {
    int n = 0, hex = conversion == 'x' || conversion == 'X', octal = conversion == 'o';
    while (value > 0) {
        int d = hex ? value % 16 : octal ? value % 8 : value % 10;
        value = hex ? value / 16 : octal ? value / 8 : value / 10;
        digits[DIGITS - ++n] = d < 10 ? '0' + d : conversion == 'x' ? 'a' + d - 10 : 'A' + d - 10;
    }
    return n;
}

/* vsnprintf. */
int __muprove_format(char *out, size_t size, const char *format, va_list arguments) {
    long long room = size == 0 ? 0 : size > INT_MAX ? INT_MAX : size - 1, at = 0;
    char digits[DIGITS];
    for (int c; at <= INT_MAX && (c = *format++);) {
        if (c != '%') {
            if (at < room) out[at] = c;
            at++;
            continue;
        }
        int left = 0, zero = 0, alternate = 0, sign = 0;
        for (; c = *format, c == '-' || c == '0' || c == '#' || c == '+' || c == ' ' || c == '\'';
             format++) {
            left = left || c == '-';
            zero = zero || c == '0';
            alternate = alternate || c == '#';
            sign = c == '+' || (c == ' ' && !sign) ? c : sign;
        }
        long long width, precision = -1;
        if (c == '*') {
            format++;
            width = __builtin_va_arg(arguments, int);
            left = left || width < 0;
            width = width < 0 ? -width : width;
        } else {
            width = __muprove_width(&format);
        }
        if (*format == '.') {
            if (*++format == '*') format++, precision = __builtin_va_arg(arguments, int);
            else precision = __muprove_width(&format);
        }
        if (width > INT_MAX || precision > INT_MAX) {
            at = INT_MAX + 1ll;
            break;
        }
        int modifier = *format, bytes = __muprove_modifier(&format);
        c = *format++;

        /* The field is spaces, a sign or "0x", zeros, `n` characters of `text`, and spaces. */
        const char *text = digits;
        long long n = 1, zeros = 0;
        int is_signed = c == 'd' || c == 'i', hex = 0, exact = 1;
        sign = is_signed ? sign : 0;
        if (is_signed || c == 'u' || c == 'x' || c == 'X' || c == 'o') {
            wide value;
            if (is_signed) {
                long long v = bytes <= (int)sizeof(int) ? __builtin_va_arg(arguments, int)
                              : bytes == sizeof(long)   ? __builtin_va_arg(arguments, long)
                                                        : __builtin_va_arg(arguments, long long);
                v = bytes == 1 ? (signed char)v : bytes == 2 ? (short)v : v;
                sign = v < 0 ? '-' : sign;
                value = v < 0 ? (wide)-(v + 1) + 1 : (wide)v;
            } else {
                value = bytes <= (int)sizeof(int) ? __builtin_va_arg(arguments, unsigned)
                        : bytes == sizeof(long)   ? __builtin_va_arg(arguments, unsigned long)
                                                  : __builtin_va_arg(arguments, wide);
                value = bytes == 1 ? value % 256 : bytes == 2 ? value % 65536 : value;
            }
            n = spell(digits, value, c);
            text = digits + (DIGITS - n);
            hex = alternate && n > 0 && (c == 'x' || c == 'X');
            long long least = precision >= 0  ? precision
                              : zero && !left ? width - (sign != 0) - 2 * hex
                                              : 1;
            least = precision < 0 && least < 1 ? 1 : least;
            zeros = least > n ? least - n : alternate && c == 'o';
        } else if (c == 's' && modifier == c) {
            text = __builtin_va_arg(arguments, const char *);
            n = strnlen(text, precision < 0 ? ~(size_t)0 : (size_t)precision);
        } else if (c == 'c' && modifier == c) {
            digits[0] = __builtin_va_arg(arguments, int);
        } else if (c == '%') {
            digits[0] = c;
            width = 0;
        } else if (c == 'n') {
            __muprove_store(__builtin_va_arg(arguments, void *), bytes, at);
            continue;
        } else if (c == 'p') {
            (void)__builtin_va_arg(arguments, void *);
            n = __muprove_unknown(3, 3 + (precision > 16 ? precision : 16));
            exact = 0;
        } else if (c == 'a' || c == 'A' || (c >= 'e' && c <= 'g') || (c >= 'E' && c <= 'G')) {
            if (modifier == 'L') (void)__builtin_va_arg(arguments, long double);
            else (void)__builtin_va_arg(arguments, double);
            int whole = c != 'f' && c != 'F' ? 12 : modifier == 'L' ? 4935 : 311;
            int usual = c == 'a' || c == 'A' ? 15 : 6;
            n = __muprove_unknown(1, whole + (precision < 0 ? usual : precision));
            exact = 0;
        } else {
            __muprove_unmodelled("formats with wide characters, positions or unknown conversions");
            return -1;
        }

        long long used = (sign != 0) + 2 * hex + zeros + n;
        long long spaces = width > used ? width - used : 0;
        n += exact ? 0 : spaces;
        spaces = exact ? spaces : 0;
        at = pad(out, room, at, ' ', left ? 0 : spaces);
        if ((sign || hex) && at < room) out[at] = hex ? '0' : sign;
        if (hex && at + 1 < room) out[at + 1] = c;
        at = pad(out, room, at + (sign != 0) + 2 * hex, '0', zeros);
        if (at < room) {
            if (exact) __builtin_memcpy(out + at, text, fitting(room, at, n));
            else __muprove_unknown_bytes(out + at, fitting(room, at, n));
        }
        at = pad(out, room, at + n, ' ', left ? spaces : 0);
    }
    if (size > 0) out[at < room ? at : room] = 0;
    errno = at > INT_MAX ? EOVERFLOW : errno;
    return at > INT_MAX ? -1 : at;
}
