size_t strlen(const char *s) {
    ssize_t n = 0;
    while (s[n]) n++;
    return n;
}

size_t strnlen(const char *s, size_t most) {
    size_t n = 0;
    while (n < most && s[n]) n++;
    return n;
}

void __muprove_string(const char *s) {
    while (*s) s++;
}
