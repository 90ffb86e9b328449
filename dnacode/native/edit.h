// Levenshtein and sequence-Levenshtein distance, by the bit-parallel method of Myers (1999).
//
// A column of the distance table D, down the pattern, is held as its steps: bit i of `up` is set
// where D[i + 1] = D[i] + 1, and of `down` where D[i + 1] = D[i] - 1. Letters are bytes, A C G T =
// 0 1 2 3; any other byte, such as the N of a read, matches nothing.
#pragma once
#include <algorithm>

#include "cpu.h"

namespace dnacode {

constexpr int MAX_PATTERN = 256;

// A word made ready to be compared with many texts. Texts may have any length.
class Pattern {
  public:
    Pattern(const u8 *letters, int length) : length(length) {
        if (length < 0 || length > MAX_PATTERN) throw std::invalid_argument("the pattern is too long");
        for (int i = 0; i < length; i++)
            if (letters[i] < 4) matches[letters[i]][i / 64] |= u64(1) << i % 64;
    }

    // The last entry of D.
    int levenshtein(const u8 *text, int size) const { return distance<false>(text, size); }

    // The least entry of D's last row and last column.
    int seqlev(const u8 *text, int size) const { return distance<true>(text, size); }

  private:
    static constexpr int MAX_LIMBS = MAX_PATTERN / 64;
    int length;
    u64 matches[5][MAX_LIMBS] = {};

    template <bool OPEN_END>
    int distance(const u8 *text, int size) const {
        if (!length) return OPEN_END ? 0 : size;
        if (length <= 64) return sweep<OPEN_END>(text, size, 1);
        return length <= 128 ? sweep<OPEN_END>(text, size, 2) : sweep<OPEN_END>(text, size, (length + 63) / 64);
    }

    template <bool OPEN_END>
    ALWAYS_INLINE int sweep(const u8 *text, int size, int limbs) const {
        u64 up[MAX_LIMBS], down[MAX_LIMBS] = {};
        std::fill(up, up + MAX_LIMBS, ~u64(0));
        int score = length, least = length;
        for (int column = 0; column < size; column++) {
            const u64 *match = matches[std::min<int>(text[column], 4)];
            u64 gain = 1, loss = 0;  // the step along the row above this limb
#pragma GCC unroll 4
            for (int limb = 0; limb < limbs; limb++) {
                u64 equal = match[limb] | loss, vertical = match[limb] | down[limb];
                u64 horizontal = (((equal & up[limb]) + up[limb]) ^ up[limb]) | equal;
                u64 gains = down[limb] | ~(horizontal | up[limb]), losses = up[limb] & horizontal;
                u64 gains_above = gains << 1 | gain, losses_above = losses << 1 | loss;
                up[limb] = losses_above | ~(vertical | gains_above);
                down[limb] = gains_above & vertical;
                int last = limb == limbs - 1 ? (length - 1) % 64 : 63;
                gain = gains >> last & 1;
                loss = losses >> last & 1;
            }
            score += int(gain) - int(loss);
            least = std::min(least, score);
        }
        if (!OPEN_END) return score;
        score = size;
        for (int i = 0; i < length; i++) {
            least = std::min(least, score);
            score += int(up[i / 64] >> i % 64 & 1) - int(down[i / 64] >> i % 64 & 1);
        }
        return least;
    }
};

}  // namespace dnacode
