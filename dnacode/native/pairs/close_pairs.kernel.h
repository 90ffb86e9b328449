// One pass of the search for close pairs. pairs/close_pairs.h gives the idea.
#include "simd/lanes.kernel.h"

#include "pairs/buckets.kernel.h"
#include "pairs/distances.kernel.h"
#include "pairs/reach.kernel.h"

// T is the type of a lane.
template <class T, Metric METRIC>
class PairSearch {
  public:
    PairSearch(const Pass &pass, Tally &tally, Heartbeat &heartbeat)
        : pass(pass),
          tally(tally),
          heartbeat(heartbeat),
          sides_are_same(pass.a.letters == pass.b.letters && pass.a.size == pass.b.size &&
                         pass.a.length == pass.b.length),
          words_a(planes_of<T>(pass.a, heartbeat)),
          words_b(sides_are_same ? words_a : own_words_b) {
        if (!sides_are_same) own_words_b = planes_of<T>(pass.b, heartbeat);
        if (!COUNTS_EDITS && pass.a.length > PLANE_LETTERS) {
            limbs_a = limbs_of(pass.a, heartbeat);
            if (!sides_are_same) own_limbs_b = limbs_of(pass.b, heartbeat);
        }
        for (const Key &each_key : pass.keys) {
            readers_a.emplace_back(each_key, Side::A);
            readers_b.emplace_back(each_key, Side::B);
        }
    }

    void run() {
        Buckets<T> a;
        Buckets<T> b;
        update_greatest_wanted();
        for (key = 0; key < pass.keys.size() && greatest_wanted != NOTHING; key++) {
            const int bits = bucket_bits();
            a.fill(words_a, readers_a[key], bits, heartbeat);
            if (sides_are_same && readers_b[key].shifted_terms.empty()) {
                compare_buckets(a, a);
            } else {
                b.fill(words_b, readers_b[key], bits, heartbeat);
                compare_buckets(a, b);
            }
        }
    }

  private:
    using L = Lanes<T>;
    using Vector = typename L::Vector;
    static constexpr bool COUNTS_EDITS = is_edit_metric(METRIC);
    static constexpr int NOTHING = -1;

    const Pass &pass;
    Tally &tally;
    Heartbeat &heartbeat;
    const bool sides_are_same;  // then side b shares the planes and limbs of side a
    std::vector<Planes<T>> words_a;
    std::vector<Planes<T>> own_words_b;
    const std::vector<Planes<T>> &words_b;
    std::vector<Planes<u64>> limbs_a;  // only for words of over 64 letters, in the Hamming metrics
    std::vector<Planes<u64>> own_limbs_b;
    std::vector<KeyReader> readers_a;  // one for each key
    std::vector<KeyReader> readers_b;
    ReachTest<T> reach_test;  // for the greatest distance that is wanted
    size_t key = 0;           // the one in use
    int greatest_wanted = 0;  // the greatest distance that is still of interest, or NOTHING

    void update_greatest_wanted() {
        if (pass.counting && tally.room == 0) {
            greatest_wanted = NOTHING;
            return;
        }
        const int greatest_possible = std::max(pass.a.length, pass.b.length);
        greatest_wanted = std::min({pass.radius, greatest_possible, tally.greatest_wanted(pass.counting)});
        if (greatest_wanted <= pass.covered_radius) greatest_wanted = NOTHING;
        if constexpr (COUNTS_EDITS) {
            const bool ends_meet = METRIC == LEVENSHTEIN && pass.a.length == pass.b.length;
            reach_test.prepare(greatest_wanted, ends_meet, pass.b.length, pass.a.length);
        }
    }

    // Aims at about a register of words in a bucket, with at most four buckets for each value of the key.
    int bucket_bits() const {
        constexpr size_t WORDS_IN_BUCKET = 8;
        const int key_bits = 2 * popcount(readers_a[key].unshifted_mask);
        const int most_bits = key_bits == 0 ? 0 : key_bits + 2;
        int bits = 0;
        while (bits < most_bits && (WORDS_IN_BUCKET << bits) < pass.b.size) bits++;
        return bits;
    }

    // Compares each word of a with the same bucket of b.
    void compare_buckets(const Buckets<T> &a, const Buckets<T> &b) {
        const bool are_long = std::max(pass.a.length, pass.b.length) > PLANE_LETTERS;
        size_t place = 0;
        for (size_t bucket = 0; place < pass.a.size; bucket++) {
            size_t from = b.starts[bucket];
            const size_t to = b.starts[bucket + 1];
            for (; place < a.starts[bucket + 1]; place += pass.step) {
                if (greatest_wanted == NOTHING) return;
                if (pass.pairing == LATER_ROWS && &a == &b) {
                    from = place + 1;
                } else if (pass.pairing != ALL_ROWS) {
                    const u32 first_row = pass.pairing == LATER_ROWS ? a.rows[place] + 1 : a.rows[place];
                    while (from < to && b.rows[from] < first_row) from++;
                }
                if (are_long) {
                    compare_long_word(a.rows[place], b, from, to);
                } else {
                    compare_word(a, place, b, from, to);
                }
                report_progress(place, to - from);
            }
        }
    }

    // Words with few partners are so quick that they are reported in batches.
    HOT_INLINE void report_progress(size_t place, size_t partners) {
        constexpr size_t BATCH = 256;
        constexpr size_t BATCH_COST = 4096;
        if (partners <= BATCH && place % BATCH != 0) return;
        const double keys_done = double(key) + double(place) / double(pass.a.size);
        heartbeat.fraction_done = keys_done / double(pass.keys.size());
        heartbeat.tick((partners + BATCH_COST) * (COUNTS_EDITS ? pass.a.length : 1));
    }

    // Compares the word at one place of a with the places of b from `from` up to `to`.
    HOT_INLINE void compare_word(const Buckets<T> &a, size_t place, const Buckets<T> &b, size_t from,
                                 size_t to) {
        const Planes<T> word{a.high[place], a.low[place]};
        const T *highs = b.high.data();
        const T *lows = b.low.data();
        for (; from < to; from += L::COUNT) {
            const Vector too_far = L::splat(T(greatest_wanted + 1));
            Vector distances;
            u64 close_lanes;
            while (
                true) {  // in the Hamming metrics this loop makes no call, so its constants stay in registers
                if (COUNTS_EDITS && reach_test.routine != nullptr) {
                    from = reach_test.routine(reach_test, word, highs, lows, from, to);
                    if (from >= to) return;
                }
                distances = LaneDistances<T, METRIC>::measure(pass, word, L::load(highs + from),
                                                              L::load(lows + from));
                close_lanes = L::less(distances, too_far);
                if (close_lanes != 0) break;
                from += L::COUNT;
                if (from >= to) return;
            }
            T distance_in_lane[L::COUNT];
            __builtin_memcpy(distance_in_lane, &distances, sizeof distance_in_lane);
            for (; close_lanes != 0; close_lanes = without_lowest_bit(close_lanes)) {
                const size_t lane = L::first_lane(close_lanes);
                const int distance = int(distance_in_lane[lane]);
                if (from + lane < to && distance <= greatest_wanted) {
                    record(distance, a.rows[place], b.rows[from + lane]);
                }
            }
        }
    }

    // The same for a word of over 64 letters, which is given by its row.
    void compare_long_word(u32 row_a, const Buckets<T> &b, size_t from, size_t to) {
        const Pattern pattern(pass.a.row(row_a), COUNTS_EDITS ? pass.a.length : 0);
        const int length = pass.b.length;
        const size_t limbs = divide_rounding_up(length, PLANE_LETTERS);
        const Planes<u64> *limbs_b = sides_are_same ? limbs_a.data() : own_limbs_b.data();
        for (size_t place = from; place < to; place++) {
            const u32 row_b = b.rows[place];
            int distance;
            if constexpr (COUNTS_EDITS) {
                distance = pattern.distance_in<METRIC>(pass.b.row(row_b), length);
            } else {
                distance = distance_of_limbs<METRIC>(&limbs_a[row_a * limbs], limbs_b + row_b * limbs,
                                                     int(limbs), pass.split);
            }
            if (distance <= greatest_wanted) record(distance, row_a, row_b);
            heartbeat.tick(COUNTS_EDITS ? 16 * length : 8);
        }
    }

    bool agree_on(size_t some_key, u32 row_a, u32 row_b) const {
        const KeyReader &reader_a = readers_a[some_key];
        const KeyReader &reader_b = readers_b[some_key];
        return reader_a.read(words_a[row_a].high) == reader_b.read(words_b[row_b].high) &&
               reader_a.read(words_a[row_a].low) == reader_b.read(words_b[row_b].low);
    }

    // A pair may share a bucket under several keys, or by chance. It counts under the first that it agrees
    // on.
    NEVER_INLINE void record(int distance, u32 row_a, u32 row_b) {
        heartbeat.tick(20 + key);
        if (!agree_on(key, row_a, row_b)) return;
        for (size_t earlier = 0; earlier < key; earlier++) {
            if (agree_on(earlier, row_a, row_b)) return;
        }
        tally.add({u32(distance), pass.a.ids[row_a], pass.b.ids[row_b]}, pass.counting);
        update_greatest_wanted();
    }
};

template <Metric METRIC>
void run_in_narrowest_lanes(const Pass &pass, Tally &tally, Heartbeat &heartbeat) {
    const int length = std::max(pass.a.length, pass.b.length);
    if (length <= 16) {
        PairSearch<u16, METRIC>(pass, tally, heartbeat).run();
    } else if (length <= 32) {
        PairSearch<u32, METRIC>(pass, tally, heartbeat).run();
    } else {
        PairSearch<u64, METRIC>(pass, tally, heartbeat).run();
    }
}

inline void run_pass(const Pass &pass, Tally &tally, Heartbeat &heartbeat) {
    switch (pass.metric) {
        case HAMMING:
            return run_in_narrowest_lanes<HAMMING>(pass, tally, heartbeat);
        case LEVENSHTEIN:
            return run_in_narrowest_lanes<LEVENSHTEIN>(pass, tally, heartbeat);
        case SEQLEV:
            return run_in_narrowest_lanes<SEQLEV>(pass, tally, heartbeat);
        case DUAL:
            return run_in_narrowest_lanes<DUAL>(pass, tally, heartbeat);
    }
}
