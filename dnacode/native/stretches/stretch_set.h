// A set of packed stretches of one length: a bitmap if they are short, and else a hash table.
#pragma once
#include <algorithm>
#include <vector>

#include "common/bits.h"

namespace dnacode {

class StretchSet {
  public:
    static constexpr int LONGEST_IN_BITMAP = 13;

    // With a length of 0 it stays empty.
    explicit StretchSet(int length)
        : has_bitmap(length <= LONGEST_IN_BITMAP),
          limbs(has_bitmap ? divide_rounding_up(single_bit(2 * length), 64) : single_bit(slot_bits)) {}

    HOT_INLINE bool contains(u64 stretch) const {
        if (has_bitmap) return test_bit(limbs.data(), stretch);
        return stretch == 0 ? has_zero : limbs[slot_of(stretch)] == stretch;
    }

    HOT_INLINE void insert(u64 stretch) {
        if (has_bitmap) return set_bit(limbs.data(), stretch);
        if (stretch == 0) has_zero = true;
        if (contains(stretch)) return;
        limbs[slot_of(stretch)] = stretch;
        if (4 * ++count > 3 * limbs.size()) grow();
    }

    size_t bytes() const { return limbs.size() * sizeof(u64); }

  private:
    bool has_bitmap;
    int slot_bits = 10;
    std::vector<u64> limbs;  // in the table, 0 is an empty slot
    bool has_zero = false;
    size_t count = 0;

    HOT_INLINE size_t slot_of(u64 stretch) const {
        size_t slot = ((stretch ^ (stretch >> 29)) * GOLDEN_RATIO) >> (64 - slot_bits);
        while (limbs[slot] != 0 && limbs[slot] != stretch) slot = (slot + 1) & low_mask(slot_bits);
        return slot;
    }

    NEVER_INLINE void grow() {
        std::vector<u64> old(single_bit(++slot_bits));
        old.swap(limbs);
        for (u64 stretch : old) {
            if (stretch != 0) limbs[slot_of(stretch)] = stretch;
        }
    }
};

}  // namespace dnacode
