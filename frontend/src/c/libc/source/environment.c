extern size_t strlen(const char *);
extern char *strchr(const char *, int), *__muprove_any_string(void);

/* The names asked for so far, so that each keeps its answer. */
struct variable { struct variable *next; char *name, *value; };
static struct variable *variables;

static char *copy(const char *s) {
    size_t n = strlen(s) + 1;
    return __builtin_memcpy(__muprove_allocate(n), s, n);
}

static int same(const char *a, const char *b) {
    for (; *a == *b; a++, b++)
        if (!*a) return 1;
    return 0;
}

static struct variable *look_up(const char *name) {
    struct variable *own = variables;
    for (; own; own = own->next)
        if (same(own->name, name)) return own;
    own = __muprove_allocate(sizeof *own);
    own->next = variables;
    own->name = copy(name);
    own->value = __muprove_input(0, 1) ? __muprove_any_string() : 0;
    return variables = own;
}

static int refused(const char *name) {
    if (name && *name && !strchr(name, '=')) return 0;
    errno = EINVAL;
    return 1;
}

char *getenv(const char *name) { return *name ? look_up(name)->value : 0; }
char *secure_getenv(const char *name) { return getenv(name); }

int setenv(const char *name, const char *value, int replaces) {
    if (refused(name)) return -1;
    struct variable *own = look_up(name);
    if (replaces || !own->value) own->value = copy(value);
    return 0;
}

int unsetenv(const char *name) {
    if (refused(name)) return -1;
    look_up(name)->value = 0;
    return 0;
}

int putenv(char *setting) {
    __muprove_unmodelled("calls of putenv");
    return 0;
}

int clearenv(void) {
    __muprove_unmodelled("calls of clearenv");
    return 0;
}

char *setlocale(int category, const char *name) {
    if (category < 0 || category > 12) {
        errno = EINVAL;
        return 0;
    }
    if (name && !same(name, "C") && !same(name, "POSIX"))
        __muprove_unmodelled("locales other than C");
    return "C";
}

size_t __ctype_get_mb_cur_max(void) { return 1; }
