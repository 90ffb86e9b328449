// Finds the words of a list that lie within a radius of a centre, using a bitmap of all 4^n words. For short
// words and large balls, this is quicker than a WordIndex.
//
// Idea. A word is a head and a tail, of about half its letters each. An automaton reads the head. Its states
// are pairs (j, e), which say that the head is within e edits of the centre's first j letters. For each
// state, the tails that finish within the radius are a bitmap, which is worked out once for each centre. The
// search walks the tree of heads, and for each it combines the bitmaps of its states with the list's own.
//
// Layout. Words are packed: see common/packed_words.h. The list's bitmap is in cells of 64 words, and a tail
// has at most six letters, so one limb can say which cells of a head are not empty.
//
// Preconditions. The words are distinct. n is from SHORTEST to LONGEST, and the radius is less than n.
#pragma once
#include <algorithm>
#include <stdexcept>

#include "common/metric.h"
#include "common/packed_words.h"

namespace dnacode {

using Ids = std::vector<u32>;

class WordBitmap {
  public:
    static constexpr int SHORTEST = 6;  // the tail must fill a cell
    static constexpr int LONGEST = 13;  // the cells of a head must fit in a limb

    // The words may be in any order.
    WordBitmap(const Words &words, int n, Metric metric, int radius)
        : n(n), tail_length(n / 2), metric(metric), radius(radius) {
        if (n < SHORTEST || n > LONGEST || radius >= n) {
            throw std::invalid_argument("no bitmap for this length");
        }
        cells.resize(cell_count(n));
        occupied_cells.resize(single_bit(2 * (n - tail_length)));
        for (u64 word : words) {
            const u64 cell = word / 64;
            cells.at(cell).words |= single_bit(word % 64);
            occupied_cells[word >> (2 * tail_length)] |= single_bit(cell & (cell_count(tail_length) - 1));
        }
        for (size_t k = 1; k < cells.size(); k++) {
            cells[k].first_rank = cells[k - 1].first_rank + portable_popcount(cells[k - 1].words);
        }
        // j is from 0 to n + 1, and e is from -1 to the radius.
        for (auto &sets : tail_sets) sets.resize((n + 2) * (radius + 2));
    }

    // A word's place among the words in sorted order.
    u32 rank_of(u64 word) const { return cells[word / 64].rank_of(word % 64); }

    // Appends the ranks of the words within the radius. Returns the work in rough nanoseconds.
    u64 find(u64 centre, Ids &ranks) {
        const size_t found_before = ranks.size();
        cost = 0;
        std::fill_n(positions_of, 4, 0);
        for (int j = 0; j < n; j++) positions_of[packed_letter(centre, j, n)] |= single_bit(j);
        for (int length = 0; length <= tail_length; length++) find_tail_sets(length);
        // With e edits, the empty head reaches up to e letters of the centre, by deleting them.
        u32 states[LONGEST];
        for (int e = 0; e <= radius; e++) states[e] = metric == HAMMING ? 1 : low_mask(e + 1);
        walk_heads(0, 0, states, ranks);
        return cost + 3 * (ranks.size() - found_before);
    }

  private:
    static constexpr int CELL_LETTERS = 3;
    static constexpr int NO_EDITS_LEFT = -1;

    struct Cell {
        u64 words = 0;
        u32 first_rank = 0;

        ALWAYS_INLINE u32 rank_of(int bit) const {
            return first_rank + portable_popcount(words & (single_bit(bit) - 1));
        }
    };

    // A set of strings of one length, as a bitmap.
    struct TailSet {
        u64 nonzero_limbs = 0;
        u64 limbs[64] = {};
    };

    const int n;
    const int tail_length;
    const Metric metric;
    const int radius;
    std::vector<Cell> cells;
    std::vector<u64> occupied_cells;  // for each head

    // For the present centre.
    u32 positions_of[4];  // each letter
    std::vector<TailSet> tail_sets[LONGEST / 2 + 1];
    u64 cost;

    // The limbs in a bitmap of all the strings of that length.
    static ALWAYS_INLINE size_t cell_count(int length) {
        return length <= CELL_LETTERS ? 1 : single_bit(2 * (length - CELL_LETTERS));
    }

    // The strings of that length that are within e edits of the centre's letters from j on. It is empty for
    // j = n + 1 and for e = NO_EDITS_LEFT.
    ALWAYS_INLINE TailSet &tail_set(int length, int j, int e) {
        return tail_sets[length][j * (radius + 2) + e + 1];
    }

    // The sets of the shorter lengths must be known. Only a j within the radius of n - length can give any.
    void find_tail_sets(int length) {
        const int most_indels = metric == HAMMING ? 0 : radius;
        const int first_j = std::max(n - length - most_indels, 0);
        const int last_j = std::min(n - length + most_indels, n);
        for (int j = last_j; j >= first_j; j--) {
            for (int e = 0; e <= radius; e++) find_tail_set(length, j, e);
        }
    }

    // A string's first letter either stands for the centre's letter j, or is inserted. Or letter j is
    // deleted.
    HOT_INLINE void find_tail_set(int length, int j, int e) {
        const int after_indel = metric == HAMMING ? NO_EDITS_LEFT : e - 1;
        const int limbs_per_letter = int(cell_count(length - 1));
        TailSet &set = tail_set(length, j, e);
        set.limbs[0] = 0;
        if (length == 0) {
            // Under SEQLEV, the rest of the centre may be pushed off the end at no cost.
            if (metric == SEQLEV || n - j <= e) set.limbs[0] = 1;
        } else {
            // Likewise, letters after the end of the centre are free.
            const bool insertion_is_free = metric == SEQLEV && j == n;
            const u64 *inserted = tail_set(length - 1, j, insertion_is_free ? e : after_indel).limbs;
            for (int letter = 0; letter < 4; letter++) {
                const int after_letter = e - one_if(!has_bit(positions_of[letter], j));
                const u64 *aligned = tail_set(length - 1, j + 1, after_letter).limbs;
                if (length <= CELL_LETTERS) {
                    set.limbs[0] |= (aligned[0] | inserted[0]) << (letter << (2 * (length - 1)));
                } else {
                    for (int k = 0; k < limbs_per_letter; k++) {
                        set.limbs[letter * limbs_per_letter + k] = aligned[k] | inserted[k];
                    }
                }
            }
        }
        const u64 *deleted = tail_set(length, j + 1, after_indel).limbs;
        u64 nonzero_limbs = 0;
        for (size_t k = 0; k < cell_count(length); k++) {
            set.limbs[k] |= deleted[k];
            nonzero_limbs |= u64(one_if(set.limbs[k] != 0)) << k;
        }
        set.nonzero_limbs = nonzero_limbs;
        cost += 20 + 6 * limbs_per_letter;
    }

    // Bit j of states[e] says that the head so far is within e edits of the centre's first j letters.
    void walk_heads(u64 head, int length, const u32 *states, Ids &ranks) {
        if (length == n - tail_length) return add_words_of_head(head, states, ranks);
        cost += 20 + 12 * radius;
        for (int letter = 0; letter < 4; letter++) {
            u32 next[LONGEST];
            u32 any_state = 0;
            for (int e = 0; e <= radius; e++) {
                u32 reached = (states[e] & positions_of[letter]) << 1;  // by a match
                if (e > 0) {
                    reached |= states[e - 1] << 1;  // by a substitution
                    if (metric != HAMMING) {
                        reached |= states[e - 1] | (next[e - 1] << 1);  // by an insertion or deletion
                    }
                    if (metric == SEQLEV) reached |= states[e] & single_bit(n);
                }
                if (metric == LEVENSHTEIN) reached &= near_diagonal(length + 1, radius - e);
                next[e] = reached & low_mask(n + 1);
                any_state |= next[e];
            }
            if (any_state != 0) walk_heads((head << 2) | letter, length + 1, next, ranks);
        }
    }

    // The bits j with |j - length| <= edits_left. Two words of one length must come back into step.
    static ALWAYS_INLINE u32 near_diagonal(int length, int edits_left) {
        return u32(low_mask(length + edits_left + 1) & ~low_mask(std::max(length - edits_left, 0)));
    }

    void add_words_of_head(u64 head, const u32 *states, Ids &ranks) {
        if (occupied_cells[head] == 0) return;
        const u64 *sets[LONGEST * (LONGEST + 1)];
        int set_count = 0;
        u64 reachable_cells = 0;
        for (int e = 0; e <= radius; e++) {
            // A state adds no tails to those of one with an edit fewer, at the same j or just before it.
            const u32 redundant = e > 0 ? states[e - 1] | (states[e - 1] << 1) : 0;
            for (u64 bits = states[e] & ~redundant; bits != 0; bits = without_lowest_bit(bits)) {
                const TailSet &set = tail_set(tail_length, lowest_bit_index(bits), radius - e);
                sets[set_count++] = set.limbs;
                reachable_cells |= set.nonzero_limbs;
            }
        }
        cost += 15 + 6 * set_count;

        const Cell *cells_of_head = &cells[head << (2 * (tail_length - CELL_LETTERS))];
        for (u64 left = reachable_cells & occupied_cells[head]; left != 0; left = without_lowest_bit(left)) {
            const int k = lowest_bit_index(left);
            const Cell &cell = cells_of_head[k];
            u64 in_ball = 0;
            for (int set = 0; set < set_count; set++) in_ball |= sets[set][k];
            for (u64 found = in_ball & cell.words; found != 0; found = without_lowest_bit(found)) {
                const u64 earlier_words = cell.words & ~found & (found - 1);  // those below the lowest bit
                ranks.push_back(cell.first_rank + portable_popcount(earlier_words));
            }
            cost += 12 + set_count;
        }
    }
};

}  // namespace dnacode
