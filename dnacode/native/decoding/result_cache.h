// Remembers a result for each of the keys that were seen last.
//
// Idea. Where barcodes lie at fixed places, most reads show one of a few texts there. Those bytes are the
// key. Each key has one slot that it can be in, and a newer key takes the slot over.
#pragma once
#include <array>
#include <optional>
#include <vector>

#include "common/bits.h"

namespace dnacode {

class CacheKey {
  public:
    static constexpr size_t MOST_LIMBS = 6;

    static size_t limbs_for(int width) { return divide_rounding_up(width, 8); }

    HOT_INLINE void clear() { size = 0; }

    // The last limb of a stretch overlaps the one before it, so that no byte past the stretch is read.
    HOT_INLINE void append(const u8 *bytes, int width) {
        size_t next = size;
        for (int start = 0; start + 8 < width; start += 8) limbs[next++] = read_bytes(bytes + start, 8);
        limbs[next++] = width < 8 ? read_bytes(bytes, width) : read_bytes(bytes + width - 8, 8);
        size = next;
    }

    HOT_INLINE u64 hash() const {
        u64 mixed = 0;
        for (size_t k = 0; k < size; k++) mixed = (mixed ^ (mixed >> 31) ^ limbs[k]) * GOLDEN_RATIO;
        return (mixed ^ (mixed >> 31)) * GOLDEN_RATIO;
    }

    // The two must have as many limbs.
    HOT_INLINE bool operator==(const CacheKey &other) const {
        u64 difference = 0;
        for (size_t k = 0; k < size; k++) difference |= limbs[k] ^ other.limbs[k];
        return difference == 0;
    }

  private:
    std::array<u64, MOST_LIMBS> limbs{};
    size_t size = 0;
};

template <class Result>
class ResultCache {
  public:
    void allocate() { slots.resize(single_bit(SLOT_BITS)); }

    // `compute` is called if the key's result is not remembered.
    template <class Compute>
    HOT_INLINE const Result &result_of(const CacheKey &key, Compute compute) {
        auto &[known_key, result] = slots[key.hash() >> (64 - SLOT_BITS)];
        if (!result || !(key == known_key)) {
            result = compute();
            known_key = key;
        }
        return *result;
    }

  private:
    static constexpr int SLOT_BITS = 14;  // chosen by trial; it affects only the speed

    std::vector<std::pair<CacheKey, std::optional<Result>>> slots;
};

}  // namespace dnacode
