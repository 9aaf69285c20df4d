/* Calls glibc's functions and ours on the same seeded arguments. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

/* tests/native/floats.rs tests these through verdicts. */
double fabs(double), log(double), log2(double), log10(double);
float fabsf(float);

#include "ours.h"

typedef unsigned long long wide;
extern __thread int our_errno;

static wide state;
static long round;
static char context[400];

#define CHECK(c) ((c) ? 0 : (printf("round %ld: %s\n%s\n", round, #c, context), exit(1), 0))
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PICK(...) ({ const char *all[] = {__VA_ARGS__}; all[below(COUNT(all))]; })
/* glibc's own function, past the sanitizer's. */
#define REAL(f) ({ static __typeof__(f) *own; own ?: (own = dlsym(dlopen("libc.so.6", RTLD_LAZY), #f)); })
#define SAME(f, ...) CHECK(REAL(f)(__VA_ARGS__) == our_##f(__VA_ARGS__))

static wide draw(void) {
    wide z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static int below(int n) { return draw() % n; }

/* Often next to a power of two. */
static wide number(void) {
    wide x = below(2) ? draw() >> below(64) : (1ull << below(64)) + below(3) - 1;
    return below(2) ? x : -x;
}

/* The verifier's primitives. A value that is not modelled leaves its range behind. */
static long long least, most;

long long __muprove_input(long long low, long long high) {
    CHECK(low <= high);
    wide span = (wide)high - low;
    return low + (span > 300 ? (wide)below(300) : draw() % (span + 1));
}

long long __muprove_unknown(long long low, long long high) { return __muprove_input(least = low, most = high); }
void __muprove_input_bytes(char *p, size_t n) { while (n--) *p++ = draw(); }
void __muprove_unknown_bytes(char *p, size_t n) { memset(p, '?', n); }
void __muprove_readable(const char *p, size_t n) { free(memcpy(malloc(n), p, n)); }
void __muprove_unmodelled(const char *what) { puts(what), CHECK(!"modelled"); }
void *__muprove_allocate(size_t n) { return malloc(n); }
size_t __muprove_block_size(void *p) { return malloc_usable_size(p); }
void __muprove_invalid(void) { CHECK(!"valid"); }

#define COVERS(f, ...) ({ \
    int real = REAL(f)(__VA_ARGS__), own = our_##f(__VA_ARGS__); \
    CHECK(own ? least <= real && real <= most && (least > 0 || most < 0) : !real); })

/* In a block of its exact size, so that the sanitizer sees a read past its end. */
static char *text(const char *alphabet, int longest) {
    int n = below(longest + 1);
    char *s = calloc(n + 1, 1);
    while (n--) s[n] = alphabet[below(strlen(alphabet))];
    return s;
}

/* Both write to `out`, from the same contents, and must leave the same. */
#define WRITES(f, ...) ({ \
    char first[sizeof out]; \
    memset(out, '.', sizeof out), strcpy(out, a); \
    long real = (long)REAL(f)(__VA_ARGS__); \
    memcpy(first, out, sizeof out), memset(out, '.', sizeof out), strcpy(out, a); \
    CHECK(real == (long)our_##f(__VA_ARGS__) && !memcmp(first, out, sizeof out)); })

static void strings(void) {
    char *a = text("abA,\xe9", 8), *b = text("abA,\xe9", 3), out[32];
    int c = "abA,\xe9"[below(6)] + 256 * below(2);
    size_t n = below(10), in_a = below(strlen(a) + 2), in_b = below(strlen(b) + 2);
    sprintf(context, "'%s' '%s' %d %zu", a, b, c, n);
    SAME(strlen, a), SAME(strnlen, a, n), SAME(strchr, a, c), SAME(strrchr, a, c);
    SAME(strchrnul, a, c), SAME(memchr, a, c, in_a), SAME(memrchr, a, c, in_a);
    SAME(strspn, a, b), SAME(strcspn, a, b), SAME(strpbrk, a, b), SAME(strstr, a, b);
    SAME(strcasestr, a, b), SAME(memmem, a, in_a, b, in_b), SAME(rawmemchr, a, 0);
    COVERS(strcmp, a, b), COVERS(strncmp, a, b, n), COVERS(strcoll, a, b);
    COVERS(strcasecmp, a, b), COVERS(strncasecmp, a, b, n);
    COVERS(memcmp, a, b, in_a < in_b ? in_a : in_b);
    WRITES(strcpy, out, b), WRITES(stpcpy, out, b), WRITES(strncpy, out, b, n);
    WRITES(stpncpy, out, b, n), WRITES(strcat, out, b), WRITES(strncat, out, b, n);
    WRITES(memccpy, out, b, c, in_b), WRITES(mempcpy, out, b, in_b), WRITES(strxfrm, out, b, n);
    CHECK(!strcmp(our_strdup(a), a) && !strcmp(our_strndup(a, n), strndup(a, n)));
    CHECK(!strcmp(our_realloc(strdup(a), strlen(a) + 1 + n), a) && !our_realloc(strdup(a), 0));

    char *x = strdup(a), *y = strdup(a), *p = strtok(x, b), *q = our_strtok(y, b);
    for (; p && q; p = strtok(0, b), q = our_strtok(0, b)) CHECK(p - x == q - y);
    CHECK(!p && !q && !our_strtok(0, b) && !memcmp(x, y, strlen(a)));
    for (p = strcpy(x, a), q = strcpy(y, a); p;) CHECK(strsep(&p, b) - x == our_strsep(&q, b) - y);
    CHECK(!q && !memcmp(x, y, strlen(a)));

    wchar_t u[10] = {0}, v[10] = {0};
    for (int i = 0; a[i]; i++) u[i] = a[i];
    for (int i = 0; b[i]; i++) v[i] = b[i];
    SAME(wcslen, u), SAME(wcschr, u, c), SAME(wcsrchr, u, c), SAME(wmemchr, u, c, n);
    COVERS(wcscmp, u, v), COVERS(wcsncmp, u, v, n), COVERS(wmemcmp, u, v, n);
}

static char *numeral(void) {
    char *s;
    if (below(2)) return text("  +-0001789xXafz", 7);
    asprintf(&s, PICK("%llu", " %lld", "-%llu", "%#llx", "-%#llo", "%llu0", "+%llx,"), number());
    return s;
}

#define PARSES(f) ({ \
    char *real = 0, *own = 0; \
    errno = our_errno = 0; \
    CHECK(REAL(f)(s, &real, base) == our_##f(s, &own, base) && real == own && errno == our_errno); })

static void numbers(void) {
    char *s = numeral(), *real, *own;
    int base = below(4) ? (int[]){0, 8, 10, 16}[below(4)] : below(39) - 1;
    sprintf(context, "'%s' %d", s, base);
    PARSES(strtol), PARSES(strtoul), PARSES(strtoll), PARSES(strtoull), SAME(atoi, s);
    asprintf(&s, "%s%s", PICK("", "", "-", " 0x", "inf", "INFINITY", "nan", "nan("), text("01.eEpx+-f)", 6));
    strcpy(context, s), strtod(s, &real), our_strtod(s, &own), CHECK(real == own);
}

#define PRINTS(value) (stars ? WRITES(snprintf, out, size, format, width, precision, value) \
                             : WRITES(snprintf, out, size, format, value))

static void printing(void) {
    char format[40], out[80], *a = "", *flags = text("-+ #0", 3);
    int stars = !below(4), width = below(30) - 10, precision = below(14) - 3;
    int letter = "diuxXocs%"[below(9)], counted = -1;
    size_t size = below(2) ? sizeof out : below(12);
    const char *length = strchr("cs%", letter) ? "" : PICK("", "", "h", "hh", "l", "ll", "z", "j", "t");
    sprintf(format, "%s%%%s%s%s%s%c%s", PICK("", "ab"), flags, stars ? "*" : PICK("", "1", "7", "24"),
            stars ? ".*" : PICK("", "", ".", ".0", ".2", ".12"), length, letter, PICK("", "|"));
    wide value = below(6) ? number() : 0;
    char *s = text("abc", 5);
    sprintf(context, "'%s' %llu %d %d %zu", format, value, width, precision, size);
    if (letter == 's') PRINTS(s);
    else if (!strcmp(length, "ll") || *length == 'j') PRINTS(value);
    else PRINTS((long)value);
    CHECK(our_printf("%s%n%d", s, &counted, 12) == strlen(s) + 2 && counted == strlen(s));
    CHECK(our_asprintf(&a, "%s.", s) == strlen(s) + 1 && !strncmp(a, s, strlen(s)));

    double real;
    memcpy(&real, &value, sizeof real);
    sprintf(format, "%%%s%s%c", flags, PICK("", ".0", ".20"), "aefgp"[letter = below(5)]);
    sprintf(context, "'%s' %llu", format, value);
    int n = letter < 4 ? snprintf(0, 0, format, real) : snprintf(0, 0, format, (void *)value);
    letter < 4 ? our_snprintf(0, 0, format, real) : our_snprintf(0, 0, format, (void *)value);
    CHECK(least <= n && n <= most);
}

static void scanning(void) {
    char format[80] = "", *s;
    for (int i = below(3); i >= 0; i--) {
        strcat(format, PICK("", "", "", " ", ",", "%%", "0"));
        strcat(strcat(format, PICK("%", "%", "%", "%*")), PICK("", "", "1", "2", "3"));
        strcat(format, PICK("d", "i", "u", "x", "o", "hhd", "hu", "ld", "lli", "llu", "zx", "n", "s",
                            "c", "[0-7]", "[^, ]", "[]a-f-]", "[z-a]", "[+--]"));
    }
    asprintf(&s, "%s%s%s", numeral(), PICK("", " ", ",", "%"), numeral());
    sprintf(context, "'%s' '%s'", format, s);
    _Alignas(8) char real[3][320], own[3][320];
    memset(real, '.', sizeof real), memset(own, '.', sizeof own);
    int n = REAL(sscanf)(s, format, real[0], real[1], real[2]);
    CHECK(n == our_sscanf(s, format, own[0], own[1], own[2]) && !memcmp(real, own, sizeof own));

    our_clearerr(our_stdin);
    n = our_scanf(format, own[0], own[1], own[2]);
    CHECK(n >= EOF && n <= 3 && (n != EOF || our_feof(our_stdin) || our_ferror(our_stdin)));
}

/* What is read is arbitrary, so only the rules of the standard can be checked. */
static void reading(void) {
    FILE *f = our_fopen("name", "r");
    if (!f) return;
    int size = 1 + below(6), value = 1000;
    char *line = malloc(size), *grown = 0;
    size_t room = 0;
    strcpy(context, "");
    CHECK(our_ungetc('a', f) == 'a' && our_fgetc(f) == 'a');
    if (our_fgets(line, size, f)) CHECK(memchr(line, 0, size));
    else CHECK(our_feof(f) || our_ferror(f));
    CHECK(our_fread(line, 1, size, f) == size || our_feof(f) || our_ferror(f));
    CHECK(our_fscanf(f, "%2d", &value) == 1 ? value >= -9 && value <= 99 : value == 1000);
    ssize_t n = our_getline(&grown, &room, f);
    CHECK(n == -1 || (n > 0 && n < room && !grown[n] && !memchr(grown, '\n', n - 1)));
    CHECK(!our_feof(f) || our_fgetc(f) == EOF);
    CHECK(our_fputc('a', f) == EOF && our_ferror(f) && our_fclose(f) == 0);
    struct iovec parts[] = {{line, size}, {line, 1}};
    CHECK(our_read(0, line, size) <= size && our_readv(0, parts, 2) <= size + 1);
    CHECK(our_write(1, line, size) != 0 && our_getenv("A") == our_getenv("A"));
}

static int by_tens(const void *a, const void *b) { return *(int *)a / 10 - *(int *)b / 10; }

static void sorting(void) {
    int real[12], own[12], n = below(13), key = below(60);
    for (int i = 0; i < n; i++) real[i] = own[i] = below(60);
    REAL(qsort)(real, n, sizeof key, by_tens), our_qsort(own, n, sizeof key, by_tens);
    CHECK(!memcmp(real, own, n * sizeof key));
    SAME(bsearch, &key, own, n, sizeof key, by_tens);
}

#define BUILTIN(f, type) ({ extern __typeof__(f(0)) our_##f(type); CHECK(f(x) == our_##f(x)); })
#define COUNTS(f, sign) (BUILTIN(f, sign int), BUILTIN(f##l, sign long), BUILTIN(f##ll, sign long long))

static void bits(void) {
    wide x = number();
    sprintf(context, "%llx", x);
    COUNTS(__builtin_popcount, unsigned), COUNTS(__builtin_parity, unsigned);
    COUNTS(__builtin_clrsb, signed), COUNTS(ffs, signed);
    if ((unsigned)x) COUNTS(__builtin_clz, unsigned), COUNTS(__builtin_ctz, unsigned);
    if (x) BUILTIN(__builtin_clzll, wide), BUILTIN(__builtin_ctzll, wide);
    BUILTIN(__builtin_bswap16, uint16_t), BUILTIN(__builtin_bswap32, uint32_t);
    BUILTIN(__builtin_bswap64, wide), SAME(htons, x), SAME(ntohl, x);
}

static void dates(void) {
    time_t t = below(2) ? number() : (time_t)(below(400000) - 200000) * 86400ull;
    struct tm real = {0}, own = {0};
    sprintf(context, "%ld", t);
    int exists = !!gmtime_r(&t, &real);
    CHECK(exists == !!our_gmtime_r(&t, &own));
    if (!exists) return;
    CHECK(!memcmp(&real, &own, 9 * sizeof(int)));
    real.tm_mon += below(40) - 20, real.tm_mday += below(99) - 50, real.tm_sec -= below(99);
    own = real;
    CHECK(timegm(&real) == our_timegm(&own) && !memcmp(&real, &own, 9 * sizeof(int)));
}

#define TABLE(f) ({ extern __typeof__(f) our_##f; CHECK((*f())[c] == (*our_##f())[c]); })

static void characters(int c) {
    extern int our___muprove_isdigit(int);
    sprintf(context, "%d", c);
    SAME(tolower, c), SAME(toupper, c), SAME(isascii, c), SAME(toascii, c);
    if (c < -128 || c > 255) return;
    SAME(isalnum, c), SAME(isalpha, c), SAME(isblank, c), SAME(iscntrl, c), SAME(isgraph, c);
    SAME(islower, c), SAME(isprint, c), SAME(ispunct, c), SAME(isspace, c), SAME(isupper, c);
    SAME(isxdigit, c), COVERS(isdigit, c), CHECK(isdigit(c) == our___muprove_isdigit(c));
    TABLE(__ctype_b_loc), TABLE(__ctype_tolower_loc), TABLE(__ctype_toupper_loc);
    our_strerror(c), CHECK(strlen(strerror(c)) < 50 && least <= *strerror(c) && *strerror(c) <= most);
}

int main(int argc, char **argv) {
    for (int c = -300; c < 300; c++) characters(c);
    for (round = 0; round < atol(argv[1]); round++) {
        state = round;
        strings(), numbers(), printing(), scanning(), reading(), sorting(), bits(), dates();
    }
}
