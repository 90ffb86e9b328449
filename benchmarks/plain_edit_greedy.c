/* The baseline for lexicodes under an edit metric. It prints the greedy code in ACGT order.
 *
 *   plain_edit_greedy N D levenshtein|seqlev LEAST_GC MOST_GC LONGEST_RUN
 *
 * A candidate is compared with the codeword that refused the one before it, and then with the others from the
 * newest back, until one is too near. Distances are measured by the bit-parallel method of Myers (1999).
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LENGTH = 32, MAX_WORDS = 1 << 24 };

static int n, d, least_gc, most_gc, longest_run;
static bool is_end_free;
static int candidate[MAX_LENGTH];
static uint32_t positions_of[MAX_WORDS][4]; /* for each codeword and letter */
static long size, last_refuser;

static bool refuses(long codeword) {
    uint32_t rises = UINT32_MAX, falls = 0; /* the steps down a column of the distance table */
    int entry = n, least = n;
    for (int column = 0; column < n; column++) {
        const uint32_t free_step = positions_of[codeword][candidate[column]] | falls;
        const uint32_t stays = (((free_step & rises) + rises) ^ rises) | free_step;
        const uint32_t gains = falls | ~(stays | rises), losses = rises & stays;
        entry += (int)((gains >> (n - 1)) & 1) - (int)((losses >> (n - 1)) & 1);
        least = entry < least ? entry : least;
        const uint32_t gains_above = (gains << 1) | 1;
        rises = (losses << 1) | ~(stays | gains_above);
        falls = gains_above & stays;
    }
    if (!is_end_free) return entry < d;
    for (int row = n - 1; row > n - d; row--) {
        entry += (int)((falls >> row) & 1) - (int)((rises >> row) & 1);
        least = entry < least ? entry : least;
    }
    return least < d;
}

static void try_candidate(void) {
    if (size > 0 && refuses(last_refuser)) return;
    for (long codeword = size - 1; codeword >= 0; codeword--) {
        if (refuses(codeword)) {
            last_refuser = codeword;
            return;
        }
    }
    if (size == MAX_WORDS) exit(EXIT_FAILURE);
    for (int position = 0; position < n; position++) {
        positions_of[size][candidate[position]] |= UINT32_C(1) << position;
        putchar("ACGT"[candidate[position]]);
    }
    putchar('\n');
    last_refuser = size++;
}

static void complete(int length, int gc, int run) {
    if (run > longest_run || gc > most_gc || gc + n - length < least_gc) return;
    if (length == n) {
        try_candidate();
        return;
    }
    for (int letter = 0; letter < 4; letter++) {
        const bool is_gc = letter == 1 || letter == 2;
        const bool repeats = length > 0 && candidate[length - 1] == letter;
        candidate[length] = letter;
        complete(length + 1, is_gc ? gc + 1 : gc, repeats ? run + 1 : 1);
    }
}

int main(int count, char **arguments) {
    if (count != 7) {
        fputs("usage: plain_edit_greedy N D levenshtein|seqlev LEAST_GC MOST_GC LONGEST_RUN\n", stderr);
        return EXIT_FAILURE;
    }
    n = atoi(arguments[1]);
    d = atoi(arguments[2]);
    is_end_free = strcmp(arguments[3], "seqlev") == 0;
    least_gc = atoi(arguments[4]);
    most_gc = atoi(arguments[5]);
    longest_run = atoi(arguments[6]);
    if (d < 1 || d > n || n > MAX_LENGTH) return EXIT_FAILURE;
    complete(0, 0, 0);
    return EXIT_SUCCESS;
}
