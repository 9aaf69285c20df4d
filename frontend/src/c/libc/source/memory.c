/* The wrappers of builtins serve calls through pointers. */
void *memcpy(void *to, const void *from, size_t n) { return __builtin_memcpy(to, from, n); }
void *memmove(void *to, const void *from, size_t n) { return __builtin_memmove(to, from, n); }
void *memset(void *to, int c, size_t n) { return __builtin_memset(to, c, n); }
void bcopy(const void *from, void *to, size_t n) { __builtin_memmove(to, from, n); }
void bzero(void *to, size_t n) { __builtin_memset(to, 0, n); }
void explicit_bzero(void *to, size_t n) { __builtin_memset(to, 0, n); }

void *mempcpy(void *to, const void *from, size_t n) {
    __builtin_memcpy(to, from, n);
    return (char *)to + n;
}

/* The size of the result differs between processors, and where gcc folds the call. */
int memcmp(const void *left, const void *right, size_t n) {
    const unsigned char *a = left, *b = right;
    __muprove_readable(a, n);
    __muprove_readable(b, n);
    for (size_t i = 0; i < n; i++) {
        int x = a[i], y = b[i];
        if (x != y) return __muprove_unknown(x < y ? -INT_MAX - 1 : 1, x < y ? -1 : INT_MAX);
    }
    return 0;
}

int bcmp(const void *left, const void *right, size_t n) { return memcmp(left, right, n); }

void *memchr(const void *block, int c, size_t n) {
    const char *s = block;
    for (size_t i = 0; i < n; i++)
        if (s[i] == (char)c) return (char *)s + i;
    return 0;
}

void *memrchr(const void *block, int c, size_t n) {
    const char *s = block;
    while (n > 0)
        if (s[--n] == (char)c) return (char *)s + n;
    return 0;
}

void *rawmemchr(const void *block, int c) {
    const char *s = block;
    while (*s != (char)c) s++;
    return (char *)s;
}

void *memccpy(void *to, const void *from, int c, size_t n) {
    const char *s = from;
    size_t i = 0;
    while (i < n && s[i] != (char)c) i++;
    __builtin_memcpy(to, from, i < n ? i + 1 : n);
    return i < n ? (char *)to + i + 1 : 0;
}

void *memmem(const void *block, size_t size, const void *wanted, size_t n) {
    const char *s = block, *w = wanted;
    __muprove_readable(s, size);
    __muprove_readable(w, n);
    if (n > size) return 0;
    for (size_t at = 0; at <= size - n; at++) {
        size_t i = 0;
        while (i < n && s[at + i] == w[i]) i++;
        if (i == n) return (char *)s + at;
    }
    return 0;
}
