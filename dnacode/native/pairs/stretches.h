// The verifier's search for stretches of k letters that occur twice in a set of words, or whose reverse
// complements occur in it. Its time is in proportion to the number of letters.
//
// Idea. Each stretch in turn is looked up among those before it, by a hash that rolls along the word. A short
// stretch is its own hash, and has a bit of a bitmap. A longer one has its place in a hash table, and is
// compared letter by letter.
//
// Preconditions. Letters are bytes from 0 to 3, and there are fewer than 2^32 of them with the padding.
#pragma once
#include <cstring>
#include <vector>

#include "common/heartbeat.h"

namespace dnacode {

// Rows of `width` bytes, of which each word has the first few.
struct PaddedWords {
    const u8 *letters;
    const int16_t *lengths;
    size_t size;
    size_t width;
};

class StretchSearch {
  public:
    u64 count = 0;  // of the words that hold such a stretch
    // For the first few of those words, the row, and where its first such stretch starts.
    std::vector<int64_t> found;

    StretchSearch(const PaddedWords &words, int k, Heartbeat &heartbeat)
        : words(words), k(k), heartbeat(heartbeat) {
        size_t stretches = 0;
        for (size_t row = 0; row < words.size; row++) stretches += std::max(words.lengths[row] - k + 1, 0);
        while (single_bit(slot_bits) < stretches + stretches / 2) slot_bits++;
        has_bitmap = 2 * k <= slot_bits + 5;  // a slot has 32 bits
        base = has_bitmap ? 4 : GOLDEN_RATIO;
        for (int i = 0; i < k; i++) weight_of_leaving *= base;
        if (has_bitmap) {
            bitmap.resize(divide_rounding_up(single_bit(2 * k), 64));
        } else {
            slots.resize(single_bit(slot_bits), EMPTY);
        }
    }

    // Each ends once `most_counted` words are counted.
    void find_shared(size_t most_listed, u64 most_counted) {
        for (size_t row = 0; row < words.size && count < most_counted; row++) {
            note(row, first_known(word(row), words.lengths[row], /* adds */ true), most_listed);
        }
    }

    void find_complementary(size_t most_listed, u64 most_counted) {
        for (size_t row = 0; row < words.size; row++) first_known(word(row), words.lengths[row], true);
        std::vector<u8> image(words.width);
        for (size_t row = 0; row < words.size && count < most_counted; row++) {
            const int length = words.lengths[row];
            for (int i = 0; i < length; i++) image[i] = 3 - word(row)[length - 1 - i];
            const int start = first_known(image.data(), length, false);
            note(row, start == NONE ? NONE : length - k - start, most_listed);
        }
    }

  private:
    static constexpr int NONE = -1;
    static constexpr u32 EMPTY = ~u32(0);

    const PaddedWords words;
    const int k;
    Heartbeat &heartbeat;
    int slot_bits = 4;
    bool has_bitmap;
    u64 base;
    u64 weight_of_leaving = 1;
    std::vector<u64> bitmap;
    std::vector<u32> slots;

    const u8 *word(size_t row) const { return words.letters + row * words.width; }

    void note(size_t row, int start, size_t most_listed) {
        if (start == NONE) return;
        if (count++ < most_listed) found.insert(found.end(), {int64_t(row), start});
    }

    HOT_INLINE bool is_known(u64 hash, const u8 *stretch, bool adds) {
        if (has_bitmap) {
            const bool was_set = test_bit(bitmap.data(), hash);
            if (adds) set_bit(bitmap.data(), hash);
            return was_set;
        }
        size_t slot = ((hash ^ (hash >> 29)) * GOLDEN_RATIO) >> (64 - slot_bits);
        for (; slots[slot] != EMPTY; slot = (slot + 1) & low_mask(slot_bits)) {
            if (std::memcmp(words.letters + slots[slot], stretch, k) == 0) return true;
        }
        if (adds) slots[slot] = u32(stretch - words.letters);
        return false;
    }

    // The start of a text's first stretch that is known, or NONE. With `adds`, the text is one of the words,
    // and each of its stretches becomes known.
    int first_known(const u8 *text, int length, bool adds) {
        int first = NONE;
        u64 hash = 0;
        for (int end = 1; end <= length; end++) {
            hash = hash * base + text[end - 1] - (end > k ? weight_of_leaving * text[end - 1 - k] : 0);
            if (end >= k && is_known(hash, text + end - k, adds) && first == NONE) first = end - k;
        }
        heartbeat.tick(20 * length);
        return first;
    }
};

}  // namespace dnacode
