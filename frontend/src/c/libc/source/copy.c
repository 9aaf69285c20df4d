extern size_t strlen(const char *), strnlen(const char *, size_t);

char *stpcpy(char *to, const char *from) {
    size_t n = strlen(from);
    __builtin_memcpy(to, from, n + 1);
    return to + n;
}

char *strcpy(char *to, const char *from) {
    __builtin_memcpy(to, from, strlen(from) + 1);
    return to;
}

char *stpncpy(char *to, const char *from, size_t size) {
    size_t n = strnlen(from, size);
    __builtin_memcpy(to, from, n);
    __builtin_memset(to + n, 0, size - n);
    return to + n;
}

char *strncpy(char *to, const char *from, size_t size) {
    stpncpy(to, from, size);
    return to;
}

char *strcat(char *to, const char *from) {
    strcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t most) {
    char *end = to + strlen(to);
    size_t n = strnlen(from, most);
    __builtin_memcpy(end, from, n);
    end[n] = 0;
    return to;
}

size_t strxfrm(char *to, const char *from, size_t size) {
    size_t n = strlen(from);
    if (size > 0) __builtin_memcpy(to, from, n < size ? n + 1 : size);
    return n;
}

static char *duplicate(const char *s, size_t n) {
    char *copy = __builtin_malloc(n + 1);
    if (!copy) return 0;
    __builtin_memcpy(copy, s, n);
    copy[n] = 0;
    return copy;
}

char *strdup(const char *s) { return duplicate(s, strlen(s)); }
char *strndup(const char *s, size_t most) { return duplicate(s, strnlen(s, most)); }
