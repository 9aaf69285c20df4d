#define OURS __attribute__((no_sanitize("address", "undefined"), no_sanitize_coverage, no_instrument_function))
#define COUNT(table) (sizeof table / sizeof *table - 1)
#define SUPPLY(number, name) \
    long long supply##number(void) __asm__(name); \
    OURS __attribute__((weak)) long long supply##number(void) { return supply(number, __builtin_frame_address(0)); }
#define OBJECT(number, name, size) \
    extern unsigned char object##number[size] __asm__(name); \
    __attribute__((weak, aligned(16))) unsigned char object##number[size]

/* A loop whose states differ is followed for so many turns, blocks of code, or seconds. */
enum { MOST_TURNS = 100000, MOST_BLOCKS = 20000000, MOST_SECONDS = 2 };

extern unsigned char __data_start[], _end[];
extern const char __executable_start[], etext[];

/* The harness keeps its own state apart from the program's variables. */
static __thread struct {
    unsigned long taken[COUNT(queues) + 1], entered[COUNT(calls) + 1], looks, size, instructions;
    unsigned char *watched[COUNT(watches) + 1], *functions[COUNT(calls) + 1], *stack, *copy;
    unsigned long copied[COUNT(queues) + 1];
    const void *place;
    int started, arrived, hooked;
} own;

static void guard(int on), enter(void), watch_volatiles(void), catch_steps(void), step_on(void);

OURS __attribute__((noreturn)) static void conclude(int reproduced, const char *how) {
    own.started = 0;
    if (GUARDS) guard(0);
    fflush(0);
    dprintf(2, "muprove: %s: %s\n", reproduced ? "reproduced" : "not reproduced", how);
    if (!reproduced) _exit(0);
    for (const struct watch *each = watches; goal != FAILURE && own.arrived && each->text; each++)
        dprintf(2, "muprove:   %s\n", each->text);
    signal(SIGABRT, SIG_DFL);
    abort();
}

/* The address of an object or a function, which may be static, from the program's own symbols. */
OURS static unsigned char *find(struct symbol wanted, unsigned long *size) {
    int file = open("/proc/self/exe", O_RDONLY);
    off_t length = lseek(file, 0, SEEK_END);
    const char *image = mmap(0, length, PROT_READ, MAP_PRIVATE, file, 0), *unit = "";
    if (image == MAP_FAILED) conclude(0, "the program cannot read its own symbols");
    const ElfW(Ehdr) *head = (const void *)image;
    const ElfW(Shdr) *sections = (const void *)(image + head->e_shoff);
    unsigned char *found = 0;
    size_t letters = strlen(wanted.name);
    for (const ElfW(Shdr) *table = sections; table < sections + head->e_shnum; table++) {
        if (table->sh_type != SHT_SYMTAB) continue;
        const ElfW(Sym) *each = (const void *)(image + table->sh_offset);
        for (size_t left = table->sh_size / sizeof *each; left--; each++) {
            const char *name = image + sections[table->sh_link].sh_offset + each->st_name;
            if (ELF32_ST_TYPE(each->st_info) == STT_FILE) unit = name;
            else if (each->st_shndx && !strncmp(name, wanted.name, letters) && (!name[letters] || name[letters] == '.')
                     && (!found || !strcmp(unit, wanted.file) || (!*wanted.file && ELF32_ST_BIND(each->st_info)))) {
                found = (unsigned char *)(each->st_value + (head->e_type == ET_DYN ? (size_t)__executable_start : 0));
                if (size) *size = each->st_size;
            }
        }
    }
    munmap((void *)image, length);
    close(file);
    return found;
}

OURS __attribute__((unused)) static void *function(const char *name) {
    void *found = find((struct symbol){name, ""}, 0);
    if (!found) conclude(0, "the entry function is not in the program");
    return found;
}

OURS __attribute__((unused)) static void *fresh(size_t size, const unsigned char *bytes) {
    own.started = 0;
    void *block = memcpy(malloc(size), bytes, size);
    own.started = 1;
    return block;
}

/* The position in a queue after so many inputs. */
OURS static unsigned long position(const struct queue *queue, unsigned long taken) {
    return taken < queue->count || queue->count == queue->stem
        ? taken : queue->stem + (taken - queue->stem) % (queue->count - queue->stem);
}

/* Whether the inputs and the calls of the stem are over. */
OURS static int fed(void) {
    for (size_t i = 0; !own.arrived && queues[i].name; i++)
        if (queues[i].awaited && own.taken[i] < queues[i].stem) return 0;
    for (size_t i = 0; !own.arrived && own.hooked && calls[i].name; i++)
        if (own.functions[i] && own.entered[i] < calls[i].count) return 0;
    return 1;
}

/* Whether the run has come to the end of the stem. */
OURS static int arrived(void) {
    if (!fed()) return 0;
    for (size_t i = 0; !own.arrived && watches[i].text; i++)
        for (unsigned long bit = 0, at = watches[i].at; own.watched[i] && bit < watches[i].bits; bit++, at++)
            if ((own.watched[i][at / 8] >> at % 8 ^ watches[i].value >> bit) & 1) return 0;
    return own.arrived = 1;
}

/* Compares the variables and the stack with a copy, which is renewed ever more rarely. */
OURS static int came_round(void *const *frame) {
    const unsigned char *top = (const unsigned char *)(frame + 2);
    unsigned long data = _end - __data_start, size = data + (own.stack > top ? own.stack - top : 0), i = 0;
    int same = own.place == frame[1] && own.size == size;
    for (; same && queues[i].name; i++)
        same = !queues[i].awaited || position(&queues[i], own.taken[i]) == own.copied[i];
    for (i = 0; same && i < size; i++)
        same = own.copy[i] == (i < size - data ? top[i] : __data_start[i - (size - data)]);
    if (own.looks++, same || own.looks & (own.looks - 1)) return same;
    if (own.copy) munmap(own.copy, own.size);
    own.copy = mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    own.place = frame[1], own.size = size;
    for (i = 0; queues[i].name; i++) own.copied[i] = position(&queues[i], own.taken[i]);
    for (i = 0; i < size; i++) own.copy[i] = i < size - data ? top[i] : __data_start[i - (size - data)];
    return 0;
}

/* Looks at the program, which has called the function with this frame. */
OURS static void look(void *frame) {
    if (!own.started || goal == FAILURE || goal == END) return;
    if (GUARDS) guard(0);
    if (arrived() && goal == STATE) conclude(1, "the run has come to the last state of the trace");
    if (own.arrived && came_round(frame))
        conclude(1, "the state has come round: the variables, the stack and the inputs ahead are as before");
    if (own.looks > MOST_BLOCKS) conclude(1, "the loop goes on, in states that differ");
    if (GUARDS) guard(1);
    step_on();
}

OURS static long long take(size_t number) {
    const struct queue *queue = &queues[number];
    unsigned long taken = own.taken[number]++, at = position(queue, taken);
    if (goal == CYCLE && own.arrived && at < taken && (taken - queue->stem) / (queue->count - queue->stem) > MOST_TURNS)
        conclude(1, "the loop goes on, on the same inputs and in states that differ");
    if (at >= queue->count && (goal == FAILURE || own.hooked) && taken > queue->count + MOST_TURNS)
        conclude(0, "the program asks for more inputs than the trace has");
    return at < queue->count ? queue->values[at] : 0;
}

OURS __attribute__((unused)) static long long supply(size_t number, void *frame) {
    look(frame);
    long long value = take(number);
    if (goal == STATE) look(frame);
    /* The caller of a function that gives a floating-point number takes its bits from here. */
#if defined __x86_64__
    __asm__ volatile("movq %0, %%xmm0" : : "r"(value) : "xmm0");
#elif defined __aarch64__
    __asm__ volatile("fmov d0, %0" : : "r"(value) : "v0");
#endif
    return value;
}

OURS void __sanitizer_cov_trace_pc(void) { look(__builtin_frame_address(0)); }

OURS void __cyg_profile_func_enter(void *callee, void *site) {
    own.hooked = 1;
    for (size_t i = 0; calls[i].name; i++) own.entered[i] += own.functions[i] == callee;
    for (size_t i = 0; goal == FAILURE && calls[i].name; i++)
        if (own.entered[i]) conclude(1, "the error function is called");
}

OURS void __cyg_profile_func_exit(void *callee, void *site) { look(__builtin_frame_address(0)); }

OURS static void at_end(void) {
    if (!own.started) return;
    if (goal == END && arrived()) conclude(1, "the run has ended as the trace does");
    if (goal == STATE && arrived()) conclude(1, "the run has come to the last state of the trace");
    conclude(0, "the program has ended");
}

OURS static void too_late(int number) {
    if (GUARDS) guard(0);
    if (goal == CYCLE && arrived()) conclude(1, "the program is still running");
    conclude(0, "the program is still running");
}

OURS static void no_stack(int number, siginfo_t *fault, void *context) {
    if ((size_t)(own.stack - (unsigned char *)fault->si_addr) < 1 << 30) conclude(1, "the calls go on until the stack is full");
    signal(SIGSEGV, SIG_DFL);
}

OURS static void holds(int condition) { if (!condition) conclude(goal == FAILURE, "an assertion is false"); }
OURS static void granted(int condition) { if (!condition) conclude(0, "an assumption is false"); }
OURS static void error_call(void) { conclude(goal == FAILURE, "the error function is called"); }
#define ALIAS(name, target) __typeof__(target) name __attribute__((weak, alias(#target)));
ALIAS(assert, holds) ALIAS(__VERIFIER_assert, holds) ALIAS(__CPROVER_assert, holds)
ALIAS(assume, granted) ALIAS(__VERIFIER_assume, granted) ALIAS(__CPROVER_assume, granted)
ALIAS(reach_error, error_call) ALIAS(__VERIFIER_error, error_call)

OURS const char *__asan_default_options(void) {
    return "detect_leaks=0:detect_stack_use_after_return=1:allocator_may_return_null=1:abort_on_error=1";
}

OURS __attribute__((constructor)) static void start(int count, char **arguments) {
    own.stack = (unsigned char *)arguments;
    for (size_t i = 0; watches[i].text; i++) own.watched[i] = find(watches[i].symbol, 0);
    for (size_t i = 0; calls[i].name; i++) own.functions[i] = find((struct symbol){calls[i].name, ""}, 0);
    int typed = memfd_create("input", 0);
    for (size_t i = 0; i < queues[TYPED].count + (queues[TYPED].count - queues[TYPED].stem) * 1000; i++) {
        char byte = queues[TYPED].values[position(&queues[TYPED], i)];
        if (write(typed, &byte, 1) != 1) conclude(0, "the standard input cannot be written");
    }
    lseek(typed, 0, SEEK_SET);
    dup2(typed, 0);
    atexit(at_end);
    signal(SIGPROF, too_late);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = goal == CYCLE ? MOST_SECONDS : 60}, 0);
    if (goal == CYCLE) {
        sigaltstack(&(stack_t){.ss_sp = mmap(0, 1 << 16, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), .ss_size = 1 << 16}, 0);
        sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = no_stack, .sa_flags = SA_SIGINFO | SA_ONSTACK}, 0);
    }
    catch_steps();
    if (GUARDS) watch_volatiles();
    own.started = 1;
    enter();
}

#if !GUARDS
static void guard(int on) {}
static void watch_volatiles(void) {}
#endif
