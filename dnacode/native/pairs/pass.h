// What one pass of the verifier's search for close pairs is asked. pairs/close_pairs.h gives the idea.
#pragma once
#include <vector>

#include "common/bits.h"
#include "common/metric.h"

namespace dnacode {

// The words on one side of a comparison: `size` rows of `length` letters, each a byte from 0 to 3.
struct Rows {
    const u8 *letters;
    const u32 *ids;  // the number by which each row is known in the tally
    size_t size;
    int length;

    const u8 *row(size_t i) const { return letters + i * length; }
};

// The positions in `mask` of a word of side a must equal those `shift` further along a word of side b.
struct KeyTerm {
    u64 mask;
    int shift;
};

// Two words agree on a key if all its terms hold. Every pair agrees on a key with no terms.
using Key = std::vector<KeyTerm>;

// Which rows j of side b are compared with row i of side a. Python passes these by number.
enum Pairing {
    ALL_ROWS,
    SAME_AND_LATER_ROWS,  // j >= i
    LATER_ROWS,           // j > i
};

// A pass finds the pairs within `radius` that agree on some key, each pair once.
struct Pass {
    Rows a;
    Rows b;
    Metric metric;
    int split;  // for DUAL, the position at which the second part of a word starts
    Pairing pairing;
    std::vector<Key> keys;
    int radius;
    int covered_radius;  // earlier passes have found the pairs within this, so it ends once no others are
                         // wanted
    size_t step;         // only one row of side a in so many takes part
    bool counting;       // whether the pairs go into the tally's counts
};

}  // namespace dnacode
