// The verifier's search for close pairs of words.
//
// Idea. Two words that are close must agree exactly on some of their positions. Python chooses keys, which
// are sets of positions, so that every close pair agrees on at least one. For each key, the words are sorted
// into buckets by a hash of their letters at those positions, and each word is compared with its own bucket
// only, a register of words at a time. The verifier is the judge of every construction, so it has its own
// index and its own vector loops, apart from those in index/.
//
// Layout. The first 64 letters of a word are held as two planes of bits, with the first letter lowest:
//     "GAT" = letters 2 0 3  ->  high 0b101, low 0b100
// A lane is the narrowest of 16, 32 and 64 bits that holds a plane. Longer words are compared one by one.
//
// Preconditions. Neither side is empty. In the edit metrics, lengths are from 1 to MAX_PATTERN. In the
// others, both sides have the same length, from 1 to MAX_ROW_LENGTH.
#pragma once
#include <algorithm>
#include <vector>

#include "common/edit_distance.h"
#include "common/heartbeat.h"
#include "pairs/pass.h"
#include "pairs/tally.h"

#define KERNEL_SOURCE "pairs/close_pairs.kernel.h"
#include "simd/each_kernel.h"

namespace dnacode {

inline void run_pass(int kernel, const Pass &pass, Tally &tally, Heartbeat &heartbeat) {
    RETURN_FROM_KERNEL(kernel, run_pass(pass, tally, heartbeat));
}

}  // namespace dnacode
