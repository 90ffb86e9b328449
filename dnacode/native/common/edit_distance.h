// Levenshtein and sequence-Levenshtein distance, by the bit-parallel method of Myers (1999).
//
// Idea. Entry D[i][j] of the distance table is the distance from the first i letters of the pattern to the
// first j letters of the text. Neighbouring entries differ by at most 1, so a whole column fits in two bit
// vectors, and a few operations on them give the next column. The Levenshtein distance is the last entry.
// The sequence-Levenshtein distance is the least entry in the last row and the last column.
//
// Layout. Bit i of `up` is set where D[i + 1][j] = D[i][j] + 1, and bit i of `down` where it is
// D[i][j] - 1. Likewise `gains` and `losses` mark the steps from one column to the next. Myers calls these
// four Pv, Mv, Ph and Mh. Letters are bytes, A C G T = 0 1 2 3. Any other byte, such as the N of a read,
// matches nothing.
//
// Preconditions. The pattern has at most MAX_PATTERN letters. The text may have any length.
#pragma once
#include <algorithm>
#include <stdexcept>

#include "common/metric.h"
#include "common/packed_words.h"

namespace dnacode {

constexpr int MAX_PATTERN = 256;
constexpr u8 UNKNOWN_LETTER = 4;

// Whether a set of letters, in which bit c stands for letter c, matches a letter of a text. N matches
// anything.
ALWAYS_INLINE bool set_matches(u8 letter_set, u8 letter) {
    return letter_set == 15 || has_bit(letter_set, letter);
}

// The place of the least entry of a last row. Of several, it is the one nearest to the pattern's length.
inline int nearest_end(const u16 *last_row, int text_length, int pattern_length) {
    int best = 0;
    for (int end = 1; end <= text_length; end++) {
        const bool is_nearer = std::abs(end - pattern_length) < std::abs(best - pattern_length);
        if (last_row[end] < last_row[best] || (last_row[end] == last_row[best] && is_nearer)) best = end;
    }
    return best;
}

// A word that is made ready to be compared with many texts.
class Pattern {
  public:
    Pattern(const u8 *letters, int length) : length(length) {
        if (length < 0 || length > MAX_PATTERN) throw std::invalid_argument("the pattern is too long");
        for (int i = 0; i < length; i++) {
            if (letters[i] < UNKNOWN_LETTER) set_bit(positions_of[letters[i]], i);
        }
    }

    static Pattern of_letter_sets(const std::vector<u8> &letter_sets) {
        const std::vector<u8> unknown(letter_sets.size(), UNKNOWN_LETTER);
        Pattern pattern(unknown.data(), int(unknown.size()));
        for (int i = 0; i < pattern.length; i++) {
            for (u8 letter = 0; letter <= UNKNOWN_LETTER; letter++) {
                if (set_matches(letter_sets[i], letter)) set_bit(pattern.positions_of[letter], i);
            }
        }
        return pattern;
    }

    // For each j from 0 to the text's length, the distance from the pattern to the first j letters of the
    // text; or with a free start, to the nearest stretch that ends there. The pattern must not be empty.
    void fill_last_row(const u8 *text, int text_length, bool is_start_free, u16 *last_row) const {
        last_row[0] = u16(length);
        const int limbs = int(divide_rounding_up(length, 64));
        if (limbs == 1) return void(fill_table<LEVENSHTEIN>(text, text_length, 1, is_start_free, last_row));
        fill_table<LEVENSHTEIN>(text, text_length, limbs, is_start_free, last_row);
    }

    // The metric is LEVENSHTEIN or SEQLEV.
    int distance(Metric metric, const u8 *text, int text_length) const {
        if (metric == SEQLEV) return distance_in<SEQLEV>(text, text_length);
        return distance_in<LEVENSHTEIN>(text, text_length);
    }

    template <Metric METRIC>
    int distance_in(const u8 *text, int text_length) const {
        if (length == 0) return METRIC == SEQLEV ? 0 : text_length;
        // With a constant number of limbs, the compiler keeps the column in registers.
        if (length <= 64) return fill_table<METRIC>(text, text_length, 1);
        if (length <= 128) return fill_table<METRIC>(text, text_length, 2);
        return fill_table<METRIC>(text, text_length, int(divide_rounding_up(length, 64)));
    }

  private:
    static constexpr int MAX_LIMBS = MAX_PATTERN / 64;
    int length;
    u64 positions_of[UNKNOWN_LETTER + 1][MAX_LIMBS] = {};  // a bitmap for each letter

    template <Metric METRIC>
    HOT_INLINE int fill_table(const u8 *text, int text_length, int limbs, bool is_start_free = false,
                              u16 *last_row_entries = nullptr) const {
        u64 up[MAX_LIMBS];
        u64 down[MAX_LIMBS] = {};
        std::fill_n(up, MAX_LIMBS, ALL_BITS);
        int last_row_entry = length;
        int least = length;
        for (int column = 0; column < text_length; column++) {
            const u64 *matches = positions_of[std::min(text[column], UNKNOWN_LETTER)];
            // The step along the row just above the limb. The top row is 0, 1, 2, ..., or all 0 with a free
            // start.
            u64 gain = one_if(!is_start_free);
            u64 loss = 0;
#pragma GCC unroll 4
            for (int limb = 0; limb < limbs; limb++) {
                const u64 equal = matches[limb] | loss;
                const u64 vertical = matches[limb] | down[limb];
                const u64 horizontal = (((equal & up[limb]) + up[limb]) ^ up[limb]) | equal;
                const u64 gains = down[limb] | ~(horizontal | up[limb]);
                const u64 losses = up[limb] & horizontal;
                const u64 gains_above = (gains << 1) | gain;
                const u64 losses_above = (losses << 1) | loss;
                up[limb] = losses_above | ~(vertical | gains_above);
                down[limb] = gains_above & vertical;
                const int last_row = limb == limbs - 1 ? (length - 1) % 64 : 63;
                gain = bit_at(gains, last_row);
                loss = bit_at(losses, last_row);
            }
            last_row_entry += int(gain) - int(loss);
            least = std::min(least, last_row_entry);
            if (last_row_entries != nullptr) last_row_entries[column + 1] = u16(last_row_entry);
        }
        if (METRIC == LEVENSHTEIN) return last_row_entry;

        int last_column_entry = text_length;
        for (int row = 0; row < length; row++) {
            least = std::min(least, last_column_entry);
            last_column_entry += int(bit_at(up[row / 64], row % 64)) - int(bit_at(down[row / 64], row % 64));
        }
        return least;
    }
};

// The same method for two packed words of n letters. It works on the low bit of each letter's pair, with the
// other bit of `up` set so that the carries of the addition pass through it.
inline int packed_edit_distance(u64 pattern, u64 text, int n, Metric metric) {
    const u64 rows = packed_reverse(pattern, n);  // the first letter must be the lowest
    const int last_row = 2 * (n - 1);
    u64 up = ALL_BITS;
    u64 down = 0;
    int entry = n;  // of the table: first along the last row, then up the last column
    int least = n;
    for (int column = 0; column < n; column++) {
        const u64 difference = rows ^ (EVEN_BITS * packed_letter(text, column, n));
        const u64 equal = ~(difference | (difference >> 1)) & EVEN_BITS;
        const u64 vertical = equal | down;
        const u64 horizontal = (((equal & up) + up) ^ up) | equal;
        const u64 gains = (down | ~(horizontal | up)) & EVEN_BITS;
        const u64 losses = up & horizontal & EVEN_BITS;
        entry += int(bit_at(gains, last_row)) - int(bit_at(losses, last_row));
        least = std::min(least, entry);
        const u64 gains_above = (gains << 2) | 1;
        up = (losses << 2) | ~(vertical | gains_above);
        down = gains_above & vertical;
    }
    if (metric == LEVENSHTEIN) return entry;
    for (int row = last_row; row >= 0; row -= 2) {
        entry += int(bit_at(down, row)) - int(bit_at(up, row));
        least = std::min(least, entry);
    }
    return least;
}

}  // namespace dnacode
