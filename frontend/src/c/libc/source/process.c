static int process;

int getpid(void) {
    int fresh = __muprove_input(1, sizeof(int) > 2 ? 4194303 : 32767);
    return process = process ? process : fresh;
}

int getpagesize(void) { return 4096; }
