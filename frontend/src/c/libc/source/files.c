extern void __muprove_error_if(int), __muprove_string(const char *);

/* Once set, a file that is opened may hold what the program wrote. */
int __muprove_wrote_file;

static int change(const char *path) {
    __muprove_string(path);
    int result = __muprove_unknown(-1, 0);
    __muprove_error_if(result < 0);
    return result;
}

int remove(const char *path) { return change(path); }
int unlink(const char *path) { return change(path); }
int rename(const char *from, const char *to) { return __muprove_string(from), change(to); }
