typedef __typeof__(L'a') wchar_t;

size_t wcsnlen(const wchar_t *s, size_t most) {
    size_t n = 0;
    while (n < most && s[n]) n++;
    return n;
}

size_t wcslen(const wchar_t *s) {
    ssize_t n = 0;
    while (s[n]) n++;
    return n;
}

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t n) {
    return __builtin_memcpy(to, from, n * sizeof *to);
}

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t n) {
    return __builtin_memmove(to, from, n * sizeof *to);
}

wchar_t *wmemset(wchar_t *to, wchar_t c, size_t n) {
    for (size_t i = 0; i < n; i++) to[i] = c;
    return to;
}

wchar_t *wmemchr(const wchar_t *s, wchar_t c, size_t n) {
    for (size_t i = 0; i < n; i++)
        if (s[i] == c) return (wchar_t *)s + i;
    return 0;
}

wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t size) {
    size_t n = wcsnlen(from, size);
    __builtin_memset(to + n, 0, (size - n) * sizeof *to);
    return wmemcpy(to, from, n);
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) {
    wcscpy(to + wcslen(to), from);
    return to;
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t most) {
    size_t n = wcsnlen(from, most);
    wmemcpy(to + wcslen(to), from, n)[n] = 0;
    return to;
}

wchar_t *wcsdup(const wchar_t *s) {
    size_t n = wcslen(s) + 1;
    wchar_t *copy = __builtin_malloc(n * sizeof *s);
    return copy ? wmemcpy(copy, s, n) : 0;
}

wchar_t *wcschr(const wchar_t *s, wchar_t c) {
    for (; *s != c; s++)
        if (!*s) return 0;
    return (wchar_t *)s;
}

wchar_t *wcsrchr(const wchar_t *s, wchar_t c) {
    for (size_t n = wcslen(s) + 1; n > 0;)
        if (s[--n] == c) return (wchar_t *)s + n;
    return 0;
}

static int compare(const wchar_t *a, const wchar_t *b, size_t most, int ends) {
    for (size_t i = 0; i < most; i++) {
        wchar_t x = a[i], y = b[i];
        if (x != y) return __muprove_unknown(x < y ? -INT_MAX - 1 : 1, x < y ? -1 : INT_MAX);
        if (ends && !x) break;
    }
    return 0;
}

int wcscmp(const wchar_t *a, const wchar_t *b) { return compare(a, b, ~(size_t)0, 1); }
int wcsncmp(const wchar_t *a, const wchar_t *b, size_t most) { return compare(a, b, most, 1); }

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t n) {
    __muprove_readable(a, n * sizeof *a);
    __muprove_readable(b, n * sizeof *b);
    return compare(a, b, n, 0);
}
