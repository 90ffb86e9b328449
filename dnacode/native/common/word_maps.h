// The maps that keep Levenshtein distance: a permutation of the four letters, with or without a reversal.
// Those without a reversal keep sequence-Levenshtein distance too.
//
// Idea. Each permutation of four letters is an affine map of their two bits, so a few operations relabel all
// the letters of a packed word at once.
#pragma once
#include "common/edit_distance.h"

namespace dnacode {

class WordMap {
  public:
    bool reverses = false;

    WordMap() = default;

    // `images` has what A, C, G and T become, as the numbers 0 to 3.
    WordMap(const u8 *images, bool reverses)
        : reverses(reverses),
          of_a(images[0]),
          added_by_low_bit(images[0] ^ images[1]),
          added_by_high_bit(images[0] ^ images[2]) {}

    ALWAYS_INLINE u64 image(u64 word, int n) const {
        const u64 low_bits = word & EVEN_BITS;
        const u64 high_bits = (word >> 1) & EVEN_BITS;
        const u64 relabelled =
            (EVEN_BITS * of_a) ^ (low_bits * added_by_low_bit) ^ (high_bits * added_by_high_bit);
        return reverses ? packed_reverse(relabelled, n) : relabelled & low_mask(2 * n);
    }

  private:
    u64 of_a = 0;
    u64 added_by_low_bit = 1;
    u64 added_by_high_bit = 2;
};

using WordMaps = std::vector<WordMap>;

// Whether a word is at least d from each of its images, in an edit metric. With `may_be_equal`, an image may
// also be the word itself.
inline bool is_far_from_images(u64 word, int n, int d, Metric metric, const WordMaps &maps,
                               bool may_be_equal) {
    for (const WordMap &map : maps) {
        const u64 image = map.image(word, n);
        if (image == word && may_be_equal) continue;
        if (packed_edit_distance(word, image, n, metric) < d) return false;
    }
    return true;
}

}  // namespace dnacode
