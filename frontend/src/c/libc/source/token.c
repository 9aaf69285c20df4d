extern size_t strspn(const char *, const char *), strcspn(const char *, const char *);

static char *rest;

char *strtok_r(char *s, const char *separators, char **next) {
    s = s ? s : *next;
    s += strspn(s, separators);
    *next = s;
    if (!*s) return 0;
    char *end = s + strcspn(s, separators);
    if (*end) *end++ = 0;
    *next = end;
    return s;
}

char *strtok(char *s, const char *separators) { return strtok_r(s, separators, &rest); }

char *strsep(char **next, const char *separators) {
    char *s = *next;
    if (!s) return 0;
    char *end = s + strcspn(s, separators);
    *next = 0;
    if (*end) {
        *end = 0;
        *next = end + 1;
    }
    return s;
}
