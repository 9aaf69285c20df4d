/* All that looks inside a FILE. A stream's bytes are inputs, and so are its end and its errors. */
extern void __muprove_error_if(int), __muprove_string(const char *);

struct _IO_FILE {
    int descriptor;
    /* The character that was put back, or EOF. */
    int back;
    _Bool reads, writes, closed, ended, failed;
    /* The program may know what it will read, so that is not modelled. */
    _Bool known;
};

static FILE in = {0, EOF, 1, 0}, out = {1, EOF, 0, 1}, err = {2, EOF, 0, 1};
FILE *stdin = &in;
FILE *stdout = &out;
FILE *stderr = &err;

extern int __muprove_wrote_file;

static void check(FILE *f) {
    if (f->closed) __muprove_invalid();
}

static int allowed(FILE *f, int may) {
    check(f);
    if (may) return 1;
    f->failed = 1;
    errno = EBADF;
    return 0;
}

int __muprove_writes(FILE *f) { return allowed(f, f->writes); }

long long __muprove_choose(FILE *f, long long low, long long high) {
    return f->known ? __muprove_unknown(low, high) : __muprove_input(low, high);
}

void __muprove_choose_bytes(FILE *f, void *p, size_t n) {
    if (f->known) __muprove_unknown_bytes(p, n);
    else __muprove_input_bytes(p, n);
}

/* Where `stops`, the stream has no more to give: it has ended, or a read has failed. */
void __muprove_stop(FILE *f, int stops) {
    int ended = f->ended, failed = f->failed, by_error = __muprove_input(0, 1);
    int fails = stops && by_error && !ended;
    f->ended = ended || (stops && !by_error);
    f->failed = failed || fails;
    __muprove_error_if(fails);
}

/* Whether a function that chooses its results, and not single bytes, can get anything. */
int __muprove_scans(FILE *f) {
    if (f->back != EOF) __muprove_unmodelled("scans of a character that was put back");
    return allowed(f, f->reads) && !f->ended;
}

int fgetc(FILE *f) {
    int back = f->back, ended = f->ended;
    if (!allowed(f, f->reads || back != EOF)) return EOF;
    int c = __muprove_choose(f, EOF, 255);
    c = back != EOF ? back : ended ? EOF : c;
    f->back = EOF;
    if (c == EOF) __muprove_stop(f, 1);
    return c;
}

int ungetc(int c, FILE *f) {
    check(f);
    if (c == EOF) return EOF;
    if (f->back != EOF) __muprove_unmodelled("several characters that are put back");
    f->ended = 0;
    return f->back = (unsigned char)c;
}

char *fgets(char *s, int size, FILE *f) {
    int n = 0, c = 0, failed = f->failed;
    if (size <= 0) return 0;
    f->failed = 0;
    while (n < size - 1 && c != '\n') {
        if ((c = fgetc(f)) == EOF) break;
        s[n++] = c;
    }
    int fails = f->failed;
    f->failed = failed || fails;
    if (c == EOF && (n == 0 || (fails && errno != 11 /* EAGAIN */))) return 0;
    s[n] = 0;
    return s;
}

size_t fread(void *block, size_t size, size_t count, FILE *f) {
    size_t wanted = size * count, n = 0;
    if (wanted == 0 || !allowed(f, f->reads)) return 0;
    if (f->back != EOF) {
        ((char *)block)[n++] = f->back;
        f->back = EOF;
    }
    /* glibc passes a large request to the system even after the end. */
    int ended = f->ended;
    if (ended && wanted >= 128) f->known = 1;
    size_t left = wanted - n, most = left < ~(size_t)0 / 2 ? left : ~(size_t)0 / 2;
    size_t got = __muprove_choose(f, 0, ended && wanted < 128 ? 0 : most);
    __muprove_choose_bytes(f, (char *)block + n, got);
    __muprove_stop(f, got < left);
    return (n + got) / size;
}

int feof(FILE *f) { return check(f), f->ended; }
int ferror(FILE *f) { return check(f), f->failed; }
void clearerr(FILE *f) { check(f), f->ended = f->failed = 0; }

int fflush(FILE *f) {
    if (f) check(f);
    return 0;
}

int fileno(FILE *f) {
    check(f);
    return f->descriptor >= 0 ? f->descriptor : __muprove_unknown(0, INT_MAX);
}

static FILE *open_stream(const char *mode, int descriptor) {
    int kind = mode[0], both = 0;
    if (kind != 'r' && kind != 'w' && kind != 'a') {
        errno = EINVAL;
        return 0;
    }
    for (; *mode; mode++) both = both || *mode == '+';
    if (__muprove_input(0, 1)) {
        __muprove_error_if(1);
        return 0;
    }
    FILE *f = __muprove_allocate(sizeof *f);
    f->descriptor = descriptor;
    f->back = EOF;
    f->reads = kind == 'r' || both;
    f->writes = kind != 'r' || both;
    f->closed = f->ended = f->failed = 0;
    __muprove_wrote_file = __muprove_wrote_file || kind != 'r' || both;
    f->known = __muprove_wrote_file;
    return f;
}

FILE *fopen(const char *path, const char *mode) {
    __muprove_string(path);
    return open_stream(mode, -1);
}

FILE *fopen64(const char *path, const char *mode) { return fopen(path, mode); }
FILE *tmpfile(void) { return open_stream("w+", -1); }

FILE *fdopen(int descriptor, const char *mode) {
    if (descriptor >= 0) return open_stream(mode, descriptor);
    errno = EBADF;
    return 0;
}

FILE *freopen(const char *path, const char *mode, FILE *f) {
    __muprove_unmodelled("calls of freopen");
    return f;
}

int fclose(FILE *f) {
    check(f);
    f->closed = 1;
    if (f != &in && f != &out && f != &err) __builtin_free(f);
    return 0;
}

/* Positions are not modelled, nor is what is read after a move. */
int fseek(FILE *f, long offset, int whence) {
    check(f);
    f->known = 1;
    if (__muprove_unknown(0, 1)) {
        __muprove_error_if(1);
        return -1;
    }
    f->back = EOF;
    f->ended = 0;
    return 0;
}

long ftell(FILE *f) {
    check(f);
    long position = __muprove_unknown(-1, ~0ul / 2);
    __muprove_error_if(position < 0);
    return position;
}

void rewind(FILE *f) {
    fseek(f, 0, 0);
    clearerr(f);
}

int fseeko(FILE *f, long offset, int whence) { return fseek(f, offset, whence); }
long ftello(FILE *f) { return ftell(f); }

static void lend(FILE *f, char *buffer) {
    check(f);
    if (buffer) __muprove_unmodelled("streams with a buffer of the program's");
}

void setbuf(FILE *f, char *buffer) { lend(f, buffer); }

int setvbuf(FILE *f, char *buffer, int mode, size_t size) {
    lend(f, buffer);
    return mode >= 0 && mode <= 2 ? 0 : EOF;
}

void flockfile(FILE *f) { check(f); }
void funlockfile(FILE *f) { check(f); }
