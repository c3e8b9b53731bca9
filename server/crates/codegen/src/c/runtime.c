/* What compiled files call. Each takes only the definitions that it needs. */


static bool rt_halted(const rt_run *run) { return run->outcome.code || run->outcome.stopped; }


static int64_t rt_fail(rt_run *run, const char *code, const char *message) {
    if (!rt_halted(run)) {
        run->outcome.code = code;
        run->outcome.message = message;
    }
    return 0;
}


static void rt_stop(rt_run *run) { run->outcome.stopped = !run->outcome.code; }


static void rt_enter(rt_run *run) {
    char here = 0;
    uintptr_t now = (uintptr_t)&here;
    if (run->depth++ == 0) run->stack = now;
    uintptr_t used = now < run->stack ? run->stack - now : now - run->stack;
    if (run->depth > TL_MOST_CALLS || used > TL_MOST_STACK) {
        rt_fail(run, "limit-exceeded", "the calls nest too deep");
    }
}


static bool rt_is(const char *entry, const char *label) { return entry && !strcmp(entry, label); }


static int64_t rt_overflow(rt_run *run) {
    return rt_fail(run, "overflow", "the result does not fit in an `int`");
}


static int64_t rt_int(bool flag) { return flag; }


static int64_t rt_add(rt_run *run, int64_t a, int64_t b) {
    return (b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b) ? rt_overflow(run) : a + b;
}


static int64_t rt_subtract(rt_run *run, int64_t a, int64_t b) {
    return (b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b) ? rt_overflow(run) : a - b;
}


static int64_t rt_negate(rt_run *run, int64_t a) { return rt_subtract(run, 0, a); }


static int64_t rt_multiply(rt_run *run, int64_t a, int64_t b) {
    if (a == 0 || b == 0) return 0;
    bool fits = a > 0 ? (b > 0 ? a <= INT64_MAX / b : b >= INT64_MIN / a)
                      : (b > 0 ? a >= INT64_MIN / b : b >= INT64_MAX / a);
    return fits ? a * b : rt_overflow(run);
}


static int64_t rt_divide(rt_run *run, int64_t a, int64_t b) {
    if (b == 0) return rt_fail(run, "division-by-zero", "division by zero");
    return b == -1 ? rt_negate(run, a) : a / b;
}


static int64_t rt_modulo(rt_run *run, int64_t a, int64_t b) {
    if (b == 0) return rt_fail(run, "division-by-zero", "division by zero");
    int64_t remainder = b == -1 ? 0 : a % b;
    return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
}


static int64_t rt_power(rt_run *run, int64_t base, int64_t exponent) {
    if (exponent < 0) return rt_fail(run, "bad-input", "an `int` has no negative power");
    int64_t result = 1;
    /* Past 64 only the exponent's parity can matter. */
    for (int64_t left = exponent > 64 ? 64 + exponent % 2 : exponent; left > 0; left--) {
        result = rt_multiply(run, result, base);
    }
    return result;
}


static int64_t rt_abs(rt_run *run, int64_t a) { return a < 0 ? rt_negate(run, a) : a; }


static int64_t rt_min(int64_t a, int64_t b) { return b < a ? b : a; }


static int64_t rt_max(int64_t a, int64_t b) { return b > a ? b : a; }


static bool rt_starts_with(const char *a, const char *b) { return !strncmp(a, b, strlen(b)); }


static bool rt_ends_with(const char *a, const char *b) {
    return strlen(a) >= strlen(b) && !strcmp(a + strlen(a) - strlen(b), b);
}


static bool rt_contains(const char *a, const char *b) { return strstr(a, b) != NULL; }


static const char *rt_min_text(const char *a, const char *b) { return strcmp(b, a) < 0 ? b : a; }


static const char *rt_max_text(const char *a, const char *b) { return strcmp(b, a) > 0 ? b : a; }


#include <stdio.h>
static void rt_write_text(const char *text, char after) { printf("%s%c", text, after); }


static void rt_write_bool(bool flag, char after) { rt_write_text(flag ? "true" : "false", after); }


static void rt_write_int(int64_t number, char after) {
    char digits[24];
    sprintf(digits, "%lld", (long long)number);
    rt_write_text(digits, after);
}


static void rt_write_char(int32_t c, char after) {
    static const char *const escapes[] = {"\\b", "\\t", "\\n", "\\u000b", "\\f", "\\r"};
    static const int leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    char text[16] = "#";
    if (c >= '\b' && c <= '\r') {
        sprintf(text, "\"%s\"[1]", escapes[c - '\b']);
    } else if (c <= ' ' || c == '|' || c == 0x7F) {
        sprintf(text, c < ' ' ? "\"\\u%04x\"[1]" : "\"%c\"[1]", (int)(c & 0x7F));
    } else {
        int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
        text[1] = (char)(leads[more] | c >> 6 * more);
        for (int byte = 1; byte <= more; byte++) {
            text[1 + byte] = (char)(0x80 | (c >> 6 * (more - byte) & 0x3F));
        }
    }
    rt_write_text(text, after);
}


/* In the pieces `first` to `last`, these bits of a mask's word stay in the running. */
typedef struct { size_t first, last, word; uint64_t bits; } rt_span;


/* The cuts part the values into pieces: 1 lies below the first cut, 2 is that cut, and so on. */
static size_t rt_piece(const int64_t *cuts, size_t count, int64_t value) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (cuts[middle] < value) low = middle + 1; else high = middle;
    }
    return 2 * low + 1 + (low < count && cuts[low] == value);
}


/* The cuts part the texts into pieces: 1 lies below the first cut, 2 is that cut, and so on. */
static size_t rt_piece_text(const char *const *cuts, size_t count, const char *value) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(cuts[middle], value) < 0) low = middle + 1; else high = middle;
    }
    return 2 * low + 1 + (low < count && !strcmp(cuts[low], value));
}


/* The spans are in the order of their words, and each word has one. */
static void rt_narrow(uint64_t *running, const rt_span *spans, size_t count, size_t piece) {
    uint64_t staying = 0;
    for (const rt_span *span = spans; span < spans + count; span++) {
        if (span->first <= piece && piece <= span->last) staying |= span->bits;
        if (span + 1 == spans + count || span[1].word != span->word) {
            running[span->word] &= staying;
            staying = 0;
        }
    }
}


/* A label or "head", and the number of its else rule or -1. */
typedef struct { const char *name; int64_t otherwise; } rt_entry;


typedef struct {
    const char *table;
    bool takes_first;
    int64_t count;
    const char *const *rules;
    const int64_t *alike; /* under `hit any`, the first rule with the same actions as each */
    const rt_entry *entries;
} rt_grid;


static int64_t rt_choose(rt_run *run, const rt_grid *grid, const uint64_t *running, int64_t entry) {
    int64_t first = -1, second = -1;
    for (int64_t rule = 0; rule < grid->count && second < 0; rule++) {
        uint64_t rest = running[rule / 64] >> rule % 64;
        if (rest == 0) {
            rule |= 63;
        } else if ((rest & 1) && first < 0) {
            if (grid->takes_first) return rule;
            first = rule;
        } else if ((rest & 1) && !(grid->alike && grid->alike[rule] == grid->alike[first])) {
            second = rule;
        }
    }
    if (first < 0) first = grid->entries[entry].otherwise;
    if ((first >= 0 && second < 0) || rt_halted(run)) return first;
    run->outcome.table = grid->table;
    run->outcome.entry = grid->entries[entry].name;
    if (first < 0) return rt_fail(run, "no-rule", "no rule holds");
    run->outcome.rules[0] = grid->rules[first];
    run->outcome.rules[1] = grid->rules[second];
    return rt_fail(run, "ambiguous-rules", "several rules hold together");
}
