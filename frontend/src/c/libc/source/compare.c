/* Of unequal bytes. glibc gives their difference on x86-64; on i386, and where gcc folds the
   call, the result is its sign. */
static int order(int x, int y) {
    return __muprove_unknown(x < y ? x - y : 1, x < y ? -1 : x - y);
}

static int lower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c; }

int strcmp(const char *a, const char *b) {
    for (ssize_t i = 0;; i++) {
        int x = (unsigned char)a[i], y = (unsigned char)b[i];
        if (x != y) return order(x, y);
        if (!x) return 0;
    }
}

int strncmp(const char *a, const char *b, size_t most) {
    for (size_t i = 0; i < most; i++) {
        int x = (unsigned char)a[i], y = (unsigned char)b[i];
        if (x != y) return order(x, y);
        if (!x) break;
    }
    return 0;
}

int strncasecmp(const char *a, const char *b, size_t most) {
    for (size_t i = 0; i < most; i++) {
        int x = lower((unsigned char)a[i]), y = lower((unsigned char)b[i]);
        if (x != y) return order(x, y);
        if (!x) break;
    }
    return 0;
}

int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, ~(size_t)0); }
int strcoll(const char *a, const char *b) { return strcmp(a, b); }
