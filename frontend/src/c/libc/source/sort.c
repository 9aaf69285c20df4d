typedef int (*comparison)(const void *, const void *);
typedef int (*comparison_with)(const void *, const void *, void *);

/* Stable, and the earlier element is the first argument, as in glibc's merge sort. */
static void sort(char *base, size_t count, size_t size, comparison plain, comparison_with with,
                 void *context) {
    if (count < 2) return;
    void *held = __muprove_allocate(size);
    char *next = base;
    for (size_t i = 1; i < count; i++) {
        next += size;
        char *place = next;
        for (size_t j = i; j > 0; j--, place -= size)
            if ((with ? with(place - size, next, context) : plain(place - size, next)) <= 0) break;
        if (place == next) continue;
        __builtin_memcpy(held, next, size);
        __builtin_memmove(place + size, place, next - place);
        __builtin_memcpy(place, held, size);
    }
    __builtin_free(held);
}

void qsort(void *base, size_t count, size_t size, comparison compare) {
    sort(base, count, size, compare, 0, 0);
}

void qsort_r(void *base, size_t count, size_t size, comparison_with compare, void *context) {
    sort(base, count, size, 0, compare, context);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, comparison compare) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *element = (char *)base + middle * size;
        int order = compare(key, element);
        if (order == 0) return element;
        low = order > 0 ? middle + 1 : low;
        high = order < 0 ? middle : high;
    }
    return 0;
}
