// One pass of the search for close pairs (see pairs.h). For each key, the words are sorted into
// buckets by its hash, and each word meets its bucket a register at a time. A lane is the narrowest
// of 16, 32 and 64 bits that holds a plane; words of over 64 letters are compared one by one.
#include "narrow.h"

template <class T>
struct Planes {
    T high, low;
};

// The planes of up to 64 letters of each row, from the letter `first` on.
template <class T>
std::vector<Planes<T>> planes_of(const Rows &rows, Heartbeat &heartbeat, int first = 0) {
    constexpr u64 EACH_BYTE = 0x0101010101010101, GATHER = 0x0102040810204080;
    std::vector<Planes<T>> planes(rows.size);
    int length = std::min(rows.length - first, 64);
    size_t total = rows.size * rows.length;
    for (size_t i = 0; i < rows.size; i++) {
        u64 high = 0, low = 0;
        for (int at = 0; at < length; at += 8) {
            u64 eight = 0;
            size_t left = total - (i * rows.length + first + at);
            if (left >= 8) __builtin_memcpy(&eight, rows.row(i) + first + at, 8);
            else __builtin_memcpy(&eight, rows.row(i) + first + at, left);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
            eight = __builtin_bswap64(eight);
#endif
            high |= (eight >> 1 & EACH_BYTE) * GATHER >> 56 << at;
            low |= (eight & EACH_BYTE) * GATHER >> 56 << at;
        }
        planes[i] = {T(high & low_mask(length)), T(low & low_mask(length))};
        heartbeat.tick(8);
    }
    return planes;
}

// The planes of whole rows: (length + 63) / 64 limbs for each, one row after another.
inline std::vector<Planes<u64>> limbs_of(const Rows &rows, Heartbeat &heartbeat) {
    size_t count = (rows.length + 63) / 64;
    std::vector<Planes<u64>> limbs(rows.size * count);
    for (size_t limb = 0; limb < count; limb++) {
        auto planes = planes_of<u64>(rows, heartbeat, int(64 * limb));
        for (size_t i = 0; i < rows.size; i++) limbs[i * count + limb] = planes[i];
    }
    return limbs;
}

// A key as one side reads it.
struct KeyReader {
    u64 in_place = 0;
    Key moved;

    KeyReader(const Key &key, bool shifted) {
        for (const Term &term : key)
            if (shifted && term.shift) moved.push_back(term);
            else in_place |= term.mask;
    }

    ALWAYS_INLINE u64 operator()(u64 plane) const {
        u64 value = plane & in_place;
        for (const Term &term : moved)
            value |= (term.shift > 0 ? plane >> term.shift : plane << -term.shift) & term.mask;
        return value;
    }
};

// Words in the order of their buckets, and within a bucket in their own order.
template <class T>
struct Buckets {
    std::vector<T> high, low;
    std::vector<u32> rows, starts, homes;

    void fill(const std::vector<Planes<T>> &words, const KeyReader &key, int bits, Heartbeat &heartbeat) {
        constexpr size_t AHEAD = 16;
        size_t size = words.size();
        high.resize(size + Lanes<T>::COUNT);
        low.resize(size + Lanes<T>::COUNT);
        rows.resize(size);
        homes.resize(size + AHEAD);
        starts.assign((size_t(1) << bits) + 2, 0);
        for (size_t i = 0; i < size; i++) {
            u64 hash = key(words[i].high) * 0x9e3779b97f4a7c15 + key(words[i].low) * 0xc2b2ae3d27d4eb4f;
            homes[i] = u32((hash ^ hash >> 32) * 0xd6e8feb86659fd93 >> 32 >> (32 - bits));
        }
        for (size_t i = 0; i < size; i++) starts[homes[i] + 2]++;
        for (size_t i = 2; i < starts.size(); i++) starts[i] += starts[i - 1];
        heartbeat.tick(4 * size);
        for (size_t i = 0; i < size; i++) {
            __builtin_prefetch(rows.data() + starts[homes[i + AHEAD] + 1], 1);
            rows[starts[homes[i] + 1]++] = u32(i);
        }
        heartbeat.tick(4 * size);
        for (size_t i = 0; i < size; i++) {
            if (i + AHEAD < size) __builtin_prefetch(&words[rows[i + AHEAD]]);
            high[i] = words[rows[i]].high;
            low[i] = words[rows[i]].low;
        }
        heartbeat.tick(4 * size);
    }
};

template <class T, int METRIC>
class Scan {
    using L = Lanes<T>;
    using V = typename L::type;
    static constexpr bool EDITS = METRIC == LEVENSHTEIN || METRIC == SEQLEV;

    const Pass &pass;
    Tally &tally;
    Heartbeat &heartbeat;
    bool same;
    std::vector<Planes<T>> words_a, other_words;
    const std::vector<Planes<T>> &words_b;
    std::vector<Planes<u64>> limbs_a, other_limbs;  // for words of over 64 letters, in Hamming distance
    std::vector<KeyReader> keys_a, keys_b;
    size_t key = 0;
    int bound = 0;

    // From the word with these planes to each of a register of words of b.
    ALWAYS_INLINE V distances(T high, T low, V highs, V lows) const {
        if constexpr (!EDITS) {
            V differ = (highs ^ high) | (lows ^ low);
            if constexpr (METRIC == HAMMING) return L::ones(differ);
            T first = T(low_mask(pass.split));
            V x = L::ones(differ & first), y = L::ones(differ & T(~first));
            return x + y - L::least(x, y);
        } else {  // the method of edit.h, with a pattern in each lane
            const V matches[4] = {~highs & ~lows, ~highs & lows, highs & ~lows, highs & lows};
            int columns = pass.a.length, length = pass.b.length;
            V up = ~V{}, down = V{}, score = V{} + T(length), least = score;
            for (int column = 0; column < columns; column++, high >>= 1, low >>= 1) {
                V equal = matches[(high & 1) * 2 + (low & 1)], vertical = equal | down;
                V horizontal = (((equal & up) + up) ^ up) | equal;
                V gains = down | ~(horizontal | up), losses = up & horizontal;
                if constexpr (METRIC == SEQLEV) {
                    score += (gains >> (length - 1) & 1) - (losses >> (length - 1) & 1);
                    least = L::least(least, score);
                }
                gains = (gains + gains) | 1;
                up = (losses + losses) | ~(vertical | gains);
                down = gains & vertical;
            }
            score = V{} + T(columns);
            if constexpr (METRIC == LEVENSHTEIN)
                return score + L::ones(up & T(low_mask(length))) - L::ones(down & T(low_mask(length)));
            for (int i = 0; i < length; i++, up >>= 1, down >>= 1) {
                least = L::least(least, score);
                score += (up & 1) - (down & 1);
            }
            return least;
        }
    }

    bool agree(size_t on, u32 i, u32 j) const {
        return keys_a[on](words_a[i].high) == keys_b[on](words_b[j].high) &&
               keys_a[on](words_a[i].low) == keys_b[on](words_b[j].low);
    }

    void update_bound() {
        int radius = std::min(pass.radius, std::max(pass.a.length, pass.b.length));
        bound = pass.counting && !tally.room ? -1 : std::min(radius, tally.bound(pass.counting));
    }

    // A pair belongs to the first key on which it agrees.
    __attribute__((noinline)) void found(int distance, u32 i, u32 j) {
        heartbeat.tick(20 + key);
        if (!agree(key, i, j)) return;
        for (size_t earlier = 0; earlier < key; earlier++)
            if (agree(earlier, i, j)) return;
        tally.add(distance, pass.a.ids[i], pass.b.ids[j], pass.counting);
        update_bound();
    }

    ALWAYS_INLINE void meet(const Buckets<T> &a, size_t at, const Buckets<T> &b, size_t from, size_t to) {
        const T high = a.high[at], low = a.low[at], *highs = b.high.data(), *lows = b.low.data();
        while (from < to) {
            V beyond = V{} + T(bound + 1), measured;
            u64 close;
            do {  // no call in here, so that the constants stay in registers
                measured = distances(high, low, L::load(highs + from), L::load(lows + from));
                close = L::below(measured, beyond);
            } while (!close && (from += L::COUNT) < to);
            if (!close) return;
            T each[L::COUNT];
            __builtin_memcpy(each, &measured, sizeof each);
            for (; close; close &= close - 1) {
                size_t i = __builtin_ctzll(close) / sizeof(T);
                if (from + i < to && int(each[i]) <= bound) found(int(each[i]), a.rows[at], b.rows[from + i]);
            }
            from += L::COUNT;
        }
    }

    void meet_long(u32 i, const Buckets<T> &b, size_t from, size_t to) {
        const Pattern pattern(pass.a.row(i), EDITS ? pass.a.length : 0);
        int length = pass.b.length, count = (length + 63) / 64;
        const Planes<u64> *limbs_b = (same ? limbs_a : other_limbs).data();
        for (; from < to; from++) {
            const u8 *other = pass.b.row(b.rows[from]);
            int distance = 0, before = 0;
            if constexpr (METRIC == LEVENSHTEIN) distance = pattern.levenshtein(other, length);
            else if constexpr (METRIC == SEQLEV) distance = pattern.seqlev(other, length);
            else {
                const Planes<u64> *x = &limbs_a[size_t(i) * count], *y = limbs_b + size_t(b.rows[from]) * count;
                for (int limb = 0; limb < count; limb++) {
                    u64 differ = (x[limb].high ^ y[limb].high) | (x[limb].low ^ y[limb].low);
                    distance += popcount(differ);
                    if constexpr (METRIC == DUAL)
                        before += popcount(differ & low_mask(std::clamp(pass.split - 64 * limb, 0, 64)));
                }
            }
            distance = std::max(distance - before, before);
            if (distance <= bound) found(distance, i, b.rows[from]);
            heartbeat.tick(EDITS ? 16 * length : 8);
        }
    }

    void join(const Buckets<T> &a, const Buckets<T> &b) {
        bool is_long = std::max(pass.a.length, pass.b.length) > 64;
        size_t work = EDITS ? pass.a.length : 1, at = 0;
        double share = 1.0 / double(pass.keys.size());
        for (size_t bucket = 0; at < pass.a.size; bucket++) {
            size_t from = b.starts[bucket], to = b.starts[bucket + 1];
            for (; at < a.starts[bucket + 1]; at += pass.step) {
                if (bound < 0) return;
                if (&a == &b && pass.meeting == AFTER) from = at + 1;
                else if (pass.meeting != ALL)
                    while (from < to && b.rows[from] < a.rows[at] + (pass.meeting == AFTER)) from++;
                if (is_long) meet_long(a.rows[at], b, from, to);
                else meet(a, at, b, from, to);
                if (to - from > 256 || at % 256 == 0) {
                    heartbeat.fraction = share * (double(key) + double(at) / double(pass.a.size));
                    heartbeat.tick((to - from + 4096) * work);
                }
            }
        }
    }

  public:
    Scan(const Pass &pass, Tally &tally, Heartbeat &heartbeat)
        : pass(pass), tally(tally), heartbeat(heartbeat),
          same(pass.a.letters == pass.b.letters && pass.a.size == pass.b.size && pass.a.length == pass.b.length),
          words_a(planes_of<T>(pass.a, heartbeat)), words_b(same ? words_a : other_words) {
        if (!same) other_words = planes_of<T>(pass.b, heartbeat);
        if (!EDITS && pass.a.length > 64) {
            limbs_a = limbs_of(pass.a, heartbeat);
            if (!same) other_limbs = limbs_of(pass.b, heartbeat);
        }
        for (const Key &each : pass.keys) {
            keys_a.emplace_back(each, false);
            keys_b.emplace_back(each, true);
        }
    }

    void run() {
        Buckets<T> a, b;
        update_bound();
        for (; key < pass.keys.size() && bound >= 0; key++) {
            // About eight words to a bucket, and no more buckets than the key can fill.
            int bits = 0, key_bits = 2 * popcount(keys_a[key].in_place);
            while (size_t(8) << bits < pass.b.size && bits < (key_bits ? key_bits + 2 : 0)) bits++;
            bool once = same && keys_b[key].moved.empty();
            a.fill(words_a, keys_a[key], bits, heartbeat);
            if (!once) b.fill(words_b, keys_b[key], bits, heartbeat);
            join(a, once ? a : b);
        }
    }
};

template <int METRIC>
void scan_in(const Pass &pass, Tally &tally, Heartbeat &heartbeat) {
    int length = std::max(pass.a.length, pass.b.length);
    if (length <= 16) Scan<uint16_t, METRIC>(pass, tally, heartbeat).run();
    else if (length <= 32) Scan<u32, METRIC>(pass, tally, heartbeat).run();
    else Scan<u64, METRIC>(pass, tally, heartbeat).run();
}

// Neither side is empty. Lengths are 1 to 256 for the edit metrics, and else equal and 1 to 512.
inline void scan(const Pass &pass, Tally &tally, Heartbeat &heartbeat) {
    if (pass.metric == HAMMING) scan_in<HAMMING>(pass, tally, heartbeat);
    else if (pass.metric == LEVENSHTEIN) scan_in<LEVENSHTEIN>(pass, tally, heartbeat);
    else if (pass.metric == SEQLEV) scan_in<SEQLEV>(pass, tally, heartbeat);
    else scan_in<DUAL>(pass, tally, heartbeat);
}
