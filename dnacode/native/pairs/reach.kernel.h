// Passes over the registers of words that are all more than a few edits from a text, without a distance
// table.
//
// Idea. For each number of edits and each diagonal of the table, only the furthest row that can be reached
// matters (Landau and Vishkin, 1989). So the work grows with the square of the radius, and not with the
// length. Past the end of either word, anything matches. Some words that are too far may then seem near, and
// the caller measures those.
//
// Layout. Diagonal k sets letter i of a word against letter i - k of the text. A reach is held as the mask of
// the word's letters up to the first mismatch, that one included.

constexpr int MAX_REACH_RADIUS = 6;

template <class T>
struct ReachTest {
    using L = Lanes<T>;
    using Vector = typename L::Vector;
    using Routine = size_t (*)(const ReachTest &, Planes<T> text, const T *highs, const T *lows, size_t from,
                               size_t to);

    Routine routine = nullptr;             // none for a greater radius
    T compared[2 * MAX_REACH_RADIUS + 1];  // for each diagonal, the letters that face a letter of the text

    void prepare(int radius, bool ends_meet, int word_length, int text_length) {
        routine =
            ends_meet ? choose<MAX_REACH_RADIUS, true>(radius) : choose<MAX_REACH_RADIUS, false>(radius);
        for (int k = -MAX_REACH_RADIUS; k <= MAX_REACH_RADIUS; k++) {
            compared[MAX_REACH_RADIUS + k] = T(low_mask(std::clamp(text_length + k, 0, word_length)));
        }
    }

  private:
    template <int RADIUS, bool ENDS_MEET>
    static Routine choose(int radius) {
        if constexpr (RADIUS < 0) {
            return nullptr;
        } else {
            return radius == RADIUS ? first_near<RADIUS, ENDS_MEET> : choose<RADIUS - 1, ENDS_MEET>(radius);
        }
    }

    // The first place, in steps of a register, at which some word may be near. It is at least `to` if none
    // is. With ENDS_MEET, the alignment must end on the main diagonal.
    template <int RADIUS, bool ENDS_MEET>
    static size_t first_near(const ReachTest &test, Planes<T> text, const T *highs, const T *lows,
                             size_t from, size_t to) {
        constexpr int WIDEST = ENDS_MEET ? RADIUS / 2 : RADIUS;
        constexpr int MIDDLE = WIDEST + 1;
        const Vector text_high = L::splat(text.high);
        const Vector text_low = L::splat(text.low);
        for (; from < to; from += L::COUNT) {
            const Vector high = L::load(highs + from);
            const Vector low = L::load(lows + from);
            Vector mismatches[2 * MIDDLE + 1];
            Vector reach[2 * MIDDLE + 1] = {};
#pragma GCC unroll 13
            for (int k = -WIDEST; k <= WIDEST; k++) {
                const Vector differing = k < 0 ? (high ^ (text_high >> -k)) | (low ^ (text_low >> -k))
                                               : (high ^ (text_high << k)) | (low ^ (text_low << k));
                mismatches[MIDDLE + k] = differing & test.compared[MAX_REACH_RADIUS + k];
            }
            Vector furthest{};
#pragma GCC unroll 7
            for (int edits = 0; edits <= RADIUS; edits++) {
                const int widest = ENDS_MEET && 2 * edits > RADIUS ? RADIUS - edits : edits;
                Vector old_on_the_left = reach[MIDDLE - widest - 1];
#pragma GCC unroll 13
                for (int place = MIDDLE - widest; place <= MIDDLE + widest; place++) {
                    // A deletion and a substitution pass the mismatch. An insertion stops before it.
                    const Vector passed = old_on_the_left | reach[place] | (reach[place + 1] >> 1);
                    const Vector ahead = mismatches[place] & ~passed;
                    old_on_the_left = reach[place];
                    reach[place] = ahead ^ (ahead - 1);
                    if (edits == RADIUS) furthest |= reach[place];
                }
            }
            const Vector with_no_mismatch_left = furthest >> (8 * sizeof(T) - 1);
            if (L::less(Vector{}, with_no_mismatch_left) != 0) break;
        }
        return from;
    }
};
