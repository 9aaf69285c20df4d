/* The texts are not modelled. Each code has its own, and the longest has 49 characters. */
static char texts[LAST_ERROR + 2][50];

char *strerror(int code) {
    char *text = texts[code >= 0 && code <= LAST_ERROR ? code : LAST_ERROR + 1];
    __muprove_unknown_bytes(text, 49);
    text[0] = __muprove_unknown('.', 'Z');
    return text;
}
