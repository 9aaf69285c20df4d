enum { HANDLERS = 32 };
static void (*handlers[HANDLERS])(void);
static int count;

int atexit(void (*handler)(void)) {
    if (count == HANDLERS) __muprove_unmodelled("more than 32 exit handlers");
    else handlers[count++] = handler;
    return 0;
}

void __muprove_at_exit(void) {
    while (count > 0) handlers[--count]();
}

void exit(int status) {
    __muprove_at_exit();
    __builtin__exit(status);
}
