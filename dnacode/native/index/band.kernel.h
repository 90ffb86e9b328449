// Screens a register of words against a query. index/letter_planes.h gives the idea.

constexpr size_t WORDS_IN_REGISTER = 64 * REGISTER_LANES;

HOT_INLINE bool has_any_bit(Register x) { return nonzero_lanes<u32>(x) != 0; }

// For each word, an entry of the table less radius + 1, in two's complement.
struct EntryCounters {
    static constexpr int DIGITS = 7;
    Register digits[DIGITS];

    HOT_INLINE explicit EntryCounters(int value) {
#pragma GCC unroll 7
        for (int k = 0; k < DIGITS; k++) digits[k] = Register{} + all_bits_if(has_bit(u64(value), k));
    }

    // Adds 1 to the counters in `changed`, but subtracts 1 from those that are also in `falling`.
    HOT_INLINE void step(Register changed, Register falling) {
#pragma GCC unroll 7
        for (int k = 0; k < DIGITS; k++) {
            const Register carried = changed & (digits[k] ^ falling);
            digits[k] ^= changed;
            changed = carried;
        }
    }

    HOT_INLINE Register within_radius() const { return digits[DIGITS - 1]; }
};

// One column of the band, as the step down to each entry from the one above it. The step is 1, 0 or -1.
struct BandColumn {
    static constexpr int MAX_WIDTH = 2 * Band::MAX_RADIUS + 1;
    Register not_up[MAX_WIDTH + 1];
    Register down[MAX_WIDTH + 1];

    // The words that have some entry within the radius, given the counters of the entry at one place.
    HOT_INLINE Register any_within_radius(const EntryCounters &counters, int counted_place, int width) const {
        Register within = counters.within_radius();
        EntryCounters entry = counters;
        for (int place = counted_place + 1; place < width; place++) {
            entry.step(~not_up[place] | down[place], down[place]);
            within |= entry.within_radius();
        }
        entry = counters;
        for (int place = counted_place; place > 0; place--) {
            entry.step(~not_up[place] | down[place], ~down[place]);
            within |= entry.within_radius();
        }
        return within;
    }
};

// Marks the words from `first_place` on that may be within the radius of the query. Past the letters that the
// planes hold, a word is taken to match anything. So the result is exact if they hold whole words, and the
// band has a column for each letter of the query.
HOT_INLINE Register screen(const LetterPlanes &planes, size_t first_place, const Query &query,
                           const Band &band) {
    constexpr int COLUMNS_BETWEEN_CHECKS = 3;  // with a free end, a check costs about two columns
    constexpr Register NONE{};
    const int width = band.width();
    const int counted_place = band.counted_diagonal - band.first_diagonal;

    // The table is continued above its first row, by D(-i, j) = i + j.
    BandColumn steps;
    for (int place = 0; place <= width; place++) {
        const bool is_above_table = band.first_diagonal + place <= 0;
        steps.not_up[place] = steps.down[place] = is_above_table ? ~NONE : NONE;
    }
    EntryCounters counters(std::abs(band.counted_diagonal) - band.radius - 1);
    int next_check = band.usual_last_column() - (band.is_end_free ? 0 : COLUMNS_BETWEEN_CHECKS);

    for (int column = 0; column < band.columns; column++) {
        const int letter = int(2 * bit_at(query.high, column) + bit_at(query.low, column));
        const u64 *with_letter = planes.first_plane(first_place, letter);
        const Register is_known = NONE + all_bits_unless(has_bit(query.unknown, column));
        const int first_row = column + band.first_diagonal;
        // The step along the row above. Outside the band it is taken to gain.
        Register gains = ~NONE;
        Register losses = NONE;
        const auto fill_entry = [&](int place, Register equal) __attribute__((always_inline)) {
            const Register not_up = steps.not_up[place + 1];
            const Register down = steps.down[place + 1];
            const Register same_as_diagonal = (equal | down) | losses;
            steps.not_up[place] = ~losses & (same_as_diagonal | gains);
            steps.down[place] = same_as_diagonal & gains;
            gains = down | (~same_as_diagonal & not_up);
            losses = same_as_diagonal & ~not_up;
            return same_as_diagonal;
        };

        // The rows above the table need no work: their steps stay as they are.
        int place = std::max(-first_row, 0);
        const int end_of_word = std::clamp(planes.n - first_row, place, width);
        Register counted_stays = ~NONE;
        for (; place < end_of_word; place++) {
            const Register equal =
                load_register(with_letter + (first_row + place) * LetterPlanes::PLANE_LIMBS);
            const Register stays = fill_entry(place, equal & is_known);
            if (place == counted_place) counted_stays = stays;
        }
        for (; place < width; place++) fill_entry(place, ~NONE);
        counters.step(~counted_stays, NONE);

        if (column + 1 < next_check && column + 1 < band.columns) continue;
        const Register near = band.is_end_free ? steps.any_within_radius(counters, counted_place, width)
                                               : counters.within_radius();
        if (column + 1 == band.columns || !has_any_bit(near)) return near;
        if (band.is_end_free) next_check += COLUMNS_BETWEEN_CHECKS;
    }
    return ~NONE;  // the query is empty
}

// Calls `visit` with each place from `start` up to `end` whose word passes the screen.
template <class Visit>
HOT_INLINE void for_each_screened(const LetterPlanes &planes, size_t start, size_t end, const Query &query,
                                  const Band &band, Visit visit) {
    for (size_t first = start - start % WORDS_IN_REGISTER; first < end; first += WORDS_IN_REGISTER) {
        const Register near = screen(planes, first, query, band);
        if (!has_any_bit(near)) continue;
        for (int limb = 0; limb < REGISTER_LANES; limb++) {
            for (u64 bits = near[limb]; bits != 0; bits = without_lowest_bit(bits)) {
                const size_t place = first + 64 * limb + lowest_bit_index(bits);
                if (start <= place && place < end) visit(place);
            }
        }
    }
}
