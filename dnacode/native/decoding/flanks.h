// Finds where a barcode lies in a read, from the constant sequences on each side of it.
//
// Idea. Each flank may have errors up to its own allowance. Of all the places for the two that leave room for
// a barcode between them, those with the fewest errors in all are kept. An empty flank is not sought.
//
// Layout. A flank is a list of sets of letters, in which bit c stands for letter c. A text is as in
// common/edit_distance.h.
#pragma once
#include <vector>

#include "common/edit_distance.h"

namespace dnacode {

class Flank {
  public:
    const int length;

    Flank(const std::vector<u8> &letter_sets, int allowance, bool counts_edits)
        : length(int(letter_sets.size())),
          letter_sets(letter_sets),
          allowance(allowance),
          counts_edits(counts_edits),
          forwards(Pattern::of_letter_sets(letter_sets)),
          backwards(Pattern::of_letter_sets({letter_sets.rbegin(), letter_sets.rend()})) {}

    bool allows(int errors) const { return errors <= allowance; }

    // For each place from 0 to the text's length, the errors of the flank if it ends there. Errors past the
    // allowance need not be exact.
    void errors_by_end(const std::vector<u8> &text, std::vector<u16> &errors) const {
        errors.assign(text.size() + 1, allowance + 1);
        if (counts_edits) return forwards.fill_last_row(text.data(), text.size(), true, errors.data());
        for (size_t end = length; end <= text.size(); end++) errors[end] = mismatches(&text[end - length]);
    }

    // The same, if it starts there.
    void errors_by_start(const std::vector<u8> &text, std::vector<u8> &reversed,
                         std::vector<u16> &errors) const {
        errors.assign(text.size() + 1, allowance + 1);
        if (counts_edits) {
            reversed.assign(text.rbegin(), text.rend());
            backwards.fill_last_row(reversed.data(), reversed.size(), true, errors.data());
            return std::reverse(errors.begin(), errors.end());
        }
        for (size_t start = 0; start + length <= text.size(); start++)
            errors[start] = mismatches(&text[start]);
    }

    // Where the flank ends, if it starts at this place.
    int64_t end_from(const std::vector<u8> &text, int64_t start) const {
        if (!counts_edits || length == 0) return start + length;
        const int compared = int(std::min<int64_t>(text.size() - start, length + allowance));
        u16 last_row[2 * MAX_PATTERN + 1];
        forwards.fill_last_row(text.data() + start, compared, false, last_row);
        return start + nearest_end(last_row, compared, length);
    }

  private:
    const std::vector<u8> letter_sets;
    const int allowance;
    const bool counts_edits;
    const Pattern forwards;
    const Pattern backwards;

    u16 mismatches(const u8 *text) const {
        int count = 0;
        for (int i = 0; i < length && count <= allowance; i++)
            count += one_if(!set_matches(letter_sets[i], text[i]));
        return u16(count);
    }
};

// The stretch of a text between two flanks. Where a flank is empty, it reaches to that end of the text.
struct Gap {
    int64_t start;
    int64_t end;
};

struct FlankMemory {
    std::vector<u16> left_errors;
    std::vector<u16> right_errors;
    std::vector<u8> reversed;
    std::vector<Gap> gaps;
};

// Fills `memory.gaps`, in order. Between two flanks, a gap has from `shortest` to `longest` letters.
inline void find_gaps(const Flank &left, const Flank &right, const std::vector<u8> &text, int shortest,
                      int longest, FlankMemory &memory) {
    const int64_t size = text.size();
    int fewest_errors = 2 * MAX_PATTERN;
    memory.gaps.clear();
    const auto offer = [&](int64_t start, int64_t end, int errors) {
        if (errors < fewest_errors) memory.gaps.clear();
        fewest_errors = std::min(fewest_errors, errors);
        if (errors == fewest_errors) memory.gaps.push_back({start, end});
    };
    if (left.length > 0) left.errors_by_end(text, memory.left_errors);
    if (right.length > 0) right.errors_by_start(text, memory.reversed, memory.right_errors);

    for (int64_t place = 0; place <= size; place++) {
        if (left.length == 0) {
            if (right.allows(memory.right_errors[place])) offer(0, place, memory.right_errors[place]);
            continue;
        }
        const int left_errors = memory.left_errors[place];
        if (!left.allows(left_errors)) continue;
        if (right.length == 0) {
            offer(place, size, left_errors);
            continue;
        }
        for (int64_t end = place + shortest; end <= std::min(place + longest, size); end++) {
            if (right.allows(memory.right_errors[end]))
                offer(place, end, left_errors + memory.right_errors[end]);
        }
    }
}

}  // namespace dnacode
