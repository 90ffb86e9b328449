// The step of lexicode/automata.h. T is the type of a lane, and SETS is the number of sets in the new list,
// or ANY_SET_COUNT.
#include "simd/lanes.kernel.h"

// The letters that the codewords of a list block, from the place `first` on.
template <class T, int SETS>
HOT_INLINE unsigned blocked_letters(const StateList &list, size_t first) {
    using L = Lanes<T>;
    using Vector = typename L::Vector;
    const int set_count = SETS == ANY_SET_COUNT ? list.set_count : SETS;
    Vector rows_before[4] = {};  // for each letter, the critical rows that it follows
    for (size_t place = first; place < list.count; place += L::COUNT) {
        Vector rows{};
#pragma GCC unroll 7
        for (int set = 0; set < set_count; set++) {
            rows |= L::load(list.array<T>(StateList::FIRST_SET + set) + place) & T(list.critical_rows[set]);
        }
        rows &= L::first_lanes(list.count - place);
        const Vector high = L::load(list.array<T>(StateList::HIGH_BITS) + place);
        const Vector low = L::load(list.array<T>(StateList::LOW_BITS) + place);
        rows_before[0] |= rows & ~high & ~low;
        rows_before[1] |= rows & ~high & low;
        rows_before[2] |= rows & high & ~low;
        rows_before[3] |= rows & high & low;
    }
    unsigned blocked = 0;
#pragma GCC unroll 4
    for (int letter = 0; letter < 4; letter++) {
        blocked |= one_if(L::nonzero(rows_before[letter]) != 0) << letter;
    }
    return blocked;
}

template <class T, int SETS>
unsigned read_letter(const StateList &from, size_t first, int letter, StateList &to) {
    using L = Lanes<T>;
    using Vector = typename L::Vector;
    constexpr int MOST_SETS = SETS == ANY_SET_COUNT ? MAX_LENGTH : SETS;
    const int set_count = SETS == ANY_SET_COUNT ? to.set_count : SETS;
    const int dropped_sets = from.set_count - set_count;  // 0 or 1
    const T flip_high = T(all_bits_unless(has_bit(letter, 1)));
    const T flip_low = T(all_bits_unless(has_bit(letter, 0)));
    const T alive_rows = T(to.alive_rows);
    const T entered_rows = T(to.entered_rows);

    // The stores below could change the lists' own fields, for all that the compiler knows.
    const T *const old_highs = from.array<T>(StateList::HIGH_BITS);
    const T *const old_lows = from.array<T>(StateList::LOW_BITS);
    const T *const old_sets = from.array<T>(StateList::FIRST_SET + dropped_sets);
    const size_t old_stride = from.array<T>(1) - old_highs;
    const size_t old_count = from.count;
    T *const new_highs = to.array<T>(StateList::HIGH_BITS);
    const size_t new_stride = to.array<T>(1) - new_highs;
    const size_t first_new = to.count;
    size_t new_count = first_new;

    for (size_t place = first; place < old_count; place += L::COUNT) {
        const Vector high = L::load(old_highs + place);
        const Vector low = L::load(old_lows + place);
        const Vector matches = (high ^ flip_high) & (low ^ flip_low);
        Vector sets[MOST_SETS];
        Vector old_with_fewer = dropped_sets > 0 ? L::load(old_sets - old_stride + place) : Vector{};
        Vector new_with_fewer{};
#pragma GCC unroll 7
        for (int set = 0; set < set_count; set++) {
            const Vector old = L::load(old_sets + set * old_stride + place);
            // A match, a substitution or a deletion leads to the next row. An insertion stays in its row.
            const Vector before_next_row = (old & matches) | old_with_fewer | new_with_fewer;
            sets[set] = (before_next_row << 1) | old_with_fewer;
            if (set == 0) sets[set] |= entered_rows;
            old_with_fewer = old;
            new_with_fewer = sets[set];
        }
        const u32 alive = L::nonzero(new_with_fewer & alive_rows & L::first_lanes(old_count - place));
        const LaneSelection<T> selection(alive);
        T *const target = new_highs + new_count;
        selection.store(target, Register(high));
        selection.store(target + new_stride, Register(low));
#pragma GCC unroll 7
        for (int set = 0; set < set_count; set++) {
            selection.store(target + (StateList::FIRST_SET + set) * new_stride, Register(sets[set]));
        }
        new_count += popcount(alive);
    }
    to.count = new_count;
    return to.has_critical_rows ? blocked_letters<T, SETS>(to, first_new) : 0;
}

template <class T, int SETS = MOST_UNROLLED_SETS>
ReadLetter routine_for_sets(int set_count) {
    if constexpr (SETS != ANY_SET_COUNT) {
        if (set_count != SETS) return routine_for_sets<T, SETS - 1>(set_count);
    }
    return read_letter<T, SETS>;
}

static ReadLetter choose_read_letter(int lane_bytes, int set_count) {
    return lane_bytes == 2 ? routine_for_sets<u16>(set_count) : routine_for_sets<u32>(set_count);
}
