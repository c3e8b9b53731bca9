/* A user's program, which calls the functions that `tl compile` prints. */
#include <stdio.h>

#define TL_DECLARATIONS_ONLY
#include "fares_tl.c"

int main(void) {
    int64_t cents = 0, month = 0;
    bool is_free = true;
    tl_outcome outcome = tl_Fare(30, "city", &cents, &is_free);
    printf("%d %d %d\n", outcome.code == NULL, (int)cents, is_free);
    outcome = tl_Fare_at("2", 130, "city", NULL, NULL);
    printf("%s %d %d\n", outcome.code, outcome.message != NULL, outcome.stopped);
    tl_sum(1, 2, &month);
    printf("%d\n", (int)month);
    return 0;
}
