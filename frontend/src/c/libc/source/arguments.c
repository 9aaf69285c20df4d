/* Any string that Linux passes to a program. It may end before its block does. */
char *__muprove_any_string(void) {
    size_t n = __muprove_input(0, sizeof(size_t) > 2 ? 131071 : 32766);
    char *s = __muprove_allocate(n + 1);
    __muprove_input_bytes(s, n);
    s[n] = 0;
    return s;
}

/* Only the first few are made, so that a proof needs no loop. The others are not modelled. */
char **__muprove_arguments(int argc) {
    enum { MADE = 8 };
    char **argv = __muprove_allocate(((size_t)argc + 1) * sizeof *argv);
    int i = 0;
    for (; i < argc && i < MADE; i++) argv[i] = __muprove_any_string();
    if (i < argc) {
        __muprove_unknown_bytes(argv + MADE, (size_t)(argc - MADE) * sizeof *argv);
        argv[argc] = 0;
    } else {
        argv[i] = 0;
    }
    return argv;
}
