// Measures how far the letters at each position of a set of words are from a quarter each. A sequencer reads
// a cycle best when all four letters occur in it about equally often.
//
// The penalty is about the sum of the squares of the counts, and rises much faster for a letter whose share
// is outside the wanted range. Only changes in it are ever needed.
#pragma once
#include <algorithm>

#include "common/packed_words.h"

namespace dnacode {

class LetterBalance {
  public:
    // For a set that will have `size` packed words.
    LetterBalance(int n, size_t size)
        : n(n),
          least_wanted(divide_rounding_up(size * LEAST_PERCENT, 100)),
          most_wanted(size * MOST_PERCENT / 100) {}

    void add(u64 word) {
        for (int position = 0; position < n; position++) counts[position][packed_letter(word, position, n)]++;
    }

    void remove(u64 word) {
        for (int position = 0; position < n; position++) counts[position][packed_letter(word, position, n)]--;
    }

    // How the penalty would change if one word took the place of another.
    int64_t penalty_change(u64 entering, u64 leaving) const {
        int64_t change = 0;
        for (int position = 0; position < n; position++) {
            const int gained = packed_letter(entering, position, n);
            const int lost = packed_letter(leaving, position, n);
            if (gained == lost) continue;
            change += penalty_for_one_more(counts[position][gained]) -
                      penalty_for_one_more(counts[position][lost] - 1);
        }
        return change;
    }

  private:
    // The wanted share of each letter. The package in dnacode/designing judges balance by the same range.
    static constexpr size_t LEAST_PERCENT = 18;
    static constexpr size_t MOST_PERCENT = 32;
    static constexpr int64_t OUT_OF_RANGE_WEIGHT = 32;  // chosen by trial

    const int n;
    const int64_t least_wanted;
    const int64_t most_wanted;
    int64_t counts[MAX_LENGTH][4] = {};

    int64_t penalty_for_one_more(int64_t count) const {
        const int64_t excess = std::max<int64_t>(count + 1 - most_wanted, 0);
        const int64_t shortage = std::max<int64_t>(least_wanted - count, 0);
        return 2 * count + OUT_OF_RANGE_WEIGHT * (excess - shortage);
    }
};

}  // namespace dnacode
