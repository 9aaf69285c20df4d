char *strchrnul(const char *s, int c) {
    for (;; s++) {
        char own = *s;
        if (own == (char)c || !own) return (char *)s;
    }
}

char *strchr(const char *s, int c) {
    for (;; s++) {
        char own = *s;
        if (own == (char)c) return (char *)s;
        if (!own) return 0;
    }
}

char *strrchr(const char *s, int c) {
    for (ssize_t i = 0, last = -1;; i++) {
        char own = s[i];
        last = own == (char)c ? i : last;
        if (!own) return last < 0 ? 0 : (char *)s + last;
    }
}

char *index(const char *s, int c) { return strchr(s, c); }
char *rindex(const char *s, int c) { return strrchr(s, c); }

/* Reads the whole set, so that the path does not depend on `c`. */
static int among(char c, const char *set) {
    int found = 0;
    for (char own; (own = *set); set++) found = found || own == c;
    return found;
}

size_t strspn(const char *s, const char *set) {
    ssize_t n = 0;
    /* glibc does not read `s` for an empty set. */
    if (*set)
        while (among(s[n], set)) n++;
    return n;
}

size_t strcspn(const char *s, const char *set) {
    for (ssize_t n = 0;; n++) {
        char c = s[n];
        int found = among(c, set);
        if (found || !c) return n;
    }
}

char *strpbrk(const char *s, const char *set) {
    s += strcspn(s, set);
    return *s ? (char *)s : 0;
}

static int fold(int c, int folds) { return folds && c >= 'A' && c <= 'Z' ? c + 32 : c; }

static char *find(const char *s, const char *wanted, int folds) {
    for (;; s++)
        for (ssize_t i = 0;; i++) {
            int w = fold(wanted[i], folds);
            if (!w) return (char *)s;
            int c = fold(s[i], folds);
            if (!c) return 0;
            if (c != w) break;
        }
}

char *strstr(const char *s, const char *wanted) { return find(s, wanted, 0); }
char *strcasestr(const char *s, const char *wanted) { return find(s, wanted, 1); }
