extern FILE *stdin;
extern int fgetc(FILE *), feof(FILE *), ferror(FILE *);
extern void *realloc(void *, size_t);

int getc(FILE *f) { return fgetc(f); }
int getchar(void) { return fgetc(stdin); }
int _IO_getc(FILE *f) { return fgetc(f); }
int getc_unlocked(FILE *f) { return fgetc(f); }
int fgetc_unlocked(FILE *f) { return fgetc(f); }
int getchar_unlocked(void) { return fgetc(stdin); }
int feof_unlocked(FILE *f) { return feof(f); }
int ferror_unlocked(FILE *f) { return ferror(f); }

/* A line is finite, but has no bound other than the size of an object. */
static const ssize_t longest = ~(size_t)0 / 4;

char *gets(char *s) {
    ssize_t n = 0;
    int c, failed = ferror(stdin);
    while ((c = fgetc(stdin)) != EOF && c != '\n' && n < longest) s[n++] = c;
    if (c == EOF && (n == 0 || ferror(stdin) > failed)) return 0;
    s[n] = 0;
    return s;
}

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *f) {
    if (!line || !size) {
        errno = EINVAL;
        return -1;
    }
    if (ferror(f)) return -1;
    if (!*line || !*size) {
        *size = 120;
        if (!(*line = __builtin_malloc(120))) return -1;
    }
    ssize_t n = 0;
    for (int c; n < longest && (c = fgetc(f)) != EOF;) {
        if ((size_t)n + 2 > *size) {
            /* How glibc grows the block depends on how the bytes arrive. */
            size_t larger = __muprove_unknown(2 * *size, longest * 2);
            char *moved = realloc(*line, larger);
            if (!moved) return -1;
            *line = moved;
            *size = larger;
        }
        (*line)[n++] = c;
        if (c == (unsigned char)delimiter) break;
    }
    if (n == 0) return -1;
    (*line)[n] = 0;
    return n;
}

ssize_t getline(char **line, size_t *size, FILE *f) { return getdelim(line, size, '\n', f); }
