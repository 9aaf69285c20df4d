/* The wrappers of builtins serve calls through pointers. */
void *malloc(size_t n) { return __builtin_malloc(n); }
void *calloc(size_t count, size_t size) { return __builtin_calloc(count, size); }
void free(void *p) { __builtin_free(p); }

/* The block always moves, so any use of the old pointer is found. */
void *realloc(void *old, size_t n) {
    size_t size = old ? __muprove_block_size(old) : 0;
    void *fresh = 0;
    if (!old || n > 0) {
        fresh = __builtin_malloc(n);
        if (!fresh || !old) return fresh;
        __builtin_memcpy(fresh, old, size < n ? size : n);
    }
    __builtin_free(old);
    return fresh;
}

void *reallocarray(void *old, size_t count, size_t size) {
    size_t n;
    if (!__builtin_mul_overflow(count, size, &n)) return realloc(old, n);
    errno = ENOMEM;
    return 0;
}

void *aligned_alloc(size_t alignment, size_t n) {
    if (alignment <= ~(size_t)0 / 2 + 1) return __builtin_malloc(n);
    errno = EINVAL;
    return 0;
}

void *memalign(size_t alignment, size_t n) { return aligned_alloc(alignment, n); }

int posix_memalign(void **result, size_t alignment, size_t n) {
    if (alignment < sizeof(void *) || (alignment & (alignment - 1))) return EINVAL;
    void *block = __builtin_malloc(n);
    if (!block) return ENOMEM;
    *result = block;
    return 0;
}
