// A list of words with one bit for each word, so that a register of bits can be compared with a query at
// once.
//
// Idea. The edit distance table of the query and each word is filled in a band around its diagonal, with the
// steps between neighbouring entries as planes of bits. That takes eight logical operations for each entry.
// No entry on the way to a distance within the radius lies outside the band. The entries of a diagonal never
// fall, so a register is left as soon as all its words are too far. See index/band.kernel.h.
//
// Layout. A block has BLOCK_WORDS words. For each letter, and within that for each position, it has a plane
// of eight limbs that marks the words with that letter there.
#pragma once
#include <algorithm>
#include <cstdlib>

#include "common/aligned_array.h"
#include "common/metric.h"

namespace dnacode {

class LetterPlanes {
  public:
    static constexpr size_t BLOCK_WORDS = 512;
    static constexpr size_t PLANE_LIMBS = BLOCK_WORDS / 64;

    int n = 0;  // 0 until it is allocated

    void allocate(size_t word_count, int length) {
        n = length;
        limbs.allocate_zeros(divide_rounding_up(word_count, BLOCK_WORDS) * 4 * n * PLANE_LIMBS);
    }

    // The letters' bits have the first letter lowest.
    void set_word(size_t place, u64 high_bits, u64 low_bits) {
        for (int position = 0; position < n; position++) {
            const int letter = int(2 * bit_at(high_bits, position) + bit_at(low_bits, position));
            first_plane(place, letter)[position * PLANE_LIMBS] |= single_bit(place % 64);
        }
    }

    // The limb that has the word at this place, in a letter's plane for the first position.
    ALWAYS_INLINE u64 *first_plane(size_t place, int letter) const {
        return &limbs[((place / BLOCK_WORDS) * 4 + letter) * n * PLANE_LIMBS + place % BLOCK_WORDS / 64];
    }

  private:
    AlignedArray limbs;
};

// The part of the table that is filled. Diagonal k has the entries for j + k letters of a word and j of the
// query.
struct Band {
    // Counters of seven digits allow these.
    static constexpr int MAX_RADIUS = 31;
    static constexpr int MAX_COLUMNS = 64;

    int radius;
    bool is_end_free;
    int first_diagonal;
    int last_diagonal;
    int counted_diagonal;
    int columns;

    // Under LEVENSHTEIN, the lengths must differ by no more than the radius.
    Band(Metric metric, int word_length, int query_length, int radius)
        : radius(radius), is_end_free(metric == SEQLEV), columns(std::min(query_length, MAX_COLUMNS)) {
        counted_diagonal = is_end_free ? 0 : word_length - query_length;
        // Between fixed ends, a step away from the two diagonals that they lie on must also be taken back.
        const int stray = is_end_free ? radius : (radius - std::abs(counted_diagonal)) / 2;
        first_diagonal = std::min(counted_diagonal, 0) - stray;
        last_diagonal = std::max(counted_diagonal, 0) + stray;
    }

    int width() const { return last_diagonal - first_diagonal + 1; }

    // By about this column, every word of a register is too far, if they are random. It was found by trial.
    int usual_last_column() const {
        return std::min(is_end_free ? 5 + 5 * radius / 2 : 4 + 2 * radius, columns);
    }

    // Rough nanoseconds for 256 words. _model/index_keys.py has the same.
    u64 cost() const {
        return 30 + (3 * width() + 7) * usual_last_column() + (is_end_free ? 20 * width() : 0);
    }
};

}  // namespace dnacode
