// The laboratory filters on packed words: test words, list them and draw them.
// A set of positions is a mask of their letters' low bits.
#pragma once
#include "nearby.h"
#include "random.h"

namespace dnacode {

// Counts work in rough nanoseconds. Searches stop by this count, so that a seed decides their result.
struct Meter {
    Heartbeat heartbeat{Py_None};
    u64 work = 0;
    void spend(u64 nanoseconds) { work += nanoseconds, heartbeat.tick(nanoseconds); }
};

// Forbidden at each of `starts`. Bit c of a set is letter c.
struct Motif {
    u64 starts;
    std::vector<u8> sets;
};

class Sieve {
  public:
    int n = 1, low = 0, high = 0;
    int run = 0, stem = 0;  // the shortest that is forbidden, or 0
    int metric = BY_HAMMING, mirror_distance = 0;  // the least from a word to its own reverse complement
    std::vector<Motif> motifs;

    bool passes(u64 word) const { return allows(word, n) && far_from_mirror(word); }
    u64 cost() const {
        return 8 + 8 * motifs.size() + (stem ? 3 * n : 0) + (mirror_distance && metric != BY_HAMMING ? 12 * n : 0);
    }

    // Every word that passes, in order. False if there are more than `most`, or the work ran out.
    bool list(std::vector<u64> &words, size_t most, u64 limit, Meter &meter, u64 prefix = 0, int length = 0) const {
        meter.spend(4 * cost());
        for (u64 letter = 0; letter < 4; letter++) {
            const u64 word = prefix | letter << 2 * (n - 1 - length);
            if (!allows(word, length + 1)) continue;
            if (length + 1 == n) {
                if (far_from_mirror(word)) words.push_back(word);
            } else if (meter.work > limit || !list(words, most, limit, meter, word, length + 1)) {
                return false;
            }
        }
        return words.size() <= most;
    }

    // One word or none from each attempt. Where few words pass, they are built letter by letter.
    std::vector<u64> draw(size_t attempts, u64 seed, Meter &meter) const {
        Random random(seed);
        std::vector<u64> words;
        while (attempts--) {
            u64 word = 0;
            bool found = false;
            for (int k = 0; k < 12 && !found; k++)
                found = passes(word = random.next() >> (64 - 2 * n)), meter.spend(2 * cost());
            if (int steps = 4 * n; !found) found = complete(word = 0, 0, random.below(101), steps, random, meter);
            if (found) words.push_back(word);
        }
        return words;
    }

  private:
    bool complete(u64 &word, int length, u32 gc_percent, int &steps, Random &random, Meter &meter) const {
        if (length == n) return far_from_mirror(word);
        meter.spend(3 * cost());
        const u64 prefix = word, first = random.percent(gc_percent) ^ 3 * random.below(2), other = 1 + random.below(2);
        for (u64 change : {u64(0), u64(3), other, other ^ 3}) {
            word = prefix | (first ^ change) << 2 * (n - 1 - length);
            if (allows(word, length + 1) && steps-- > 0 && complete(word, length + 1, gc_percent, steps, random, meter))
                return true;
        }
        return false;
    }

    // Whether the first `length` letters, at least one, break no filter by themselves.
    ALWAYS_INLINE bool allows(u64 x, int length) const {
        const u64 known = (LOW_BITS & low_mask(2 * length)) << 2 * (n - length);
        const int gc = portable::popcount((x ^ x >> 1) & known);
        u64 runs = 0;
        if (run) {
            const u64 differ = x ^ x << 2, same = ~(differ | differ >> 1) & known & known << 2;
            runs = same;
            for (int k = 1; k < run - 1; k++) runs &= same << 2 * k;
        }
        if ((gc > high) | (gc + n - length < low) | (runs != 0)) return false;
        return (motifs.empty() || !has_motif(x, known)) && (!stem || !has_stem(x, known));
    }

    bool has_motif(u64 x, u64 known) const {
        const u64 is[4] = {~x >> 1 & ~x & known, ~x >> 1 & x & known, x >> 1 & ~x & known, x >> 1 & x & known};
        u64 among[16] = {};
        for (int set = 1; set < 16; set++) among[set] = among[set & (set - 1)] | is[__builtin_ctz(set)];
        for (const Motif &motif : motifs) {
            u64 starts = motif.starts;
            for (size_t k = 0; k < motif.sets.size() && starts; k++) starts &= among[motif.sets[k]] << 2 * k;
            if (starts) return true;
        }
        return false;
    }

    // Grows each stem outwards from its innermost pair, which has three letters or more within it.
    bool has_stem(u64 x, u64 known) const {
        for (int gap = 4; gap + 2 * (stem - 1) < n; gap++) {
            u64 inner = known;
            for (int k = 0; k < stem && inner; k++) {
                const int shift = 2 * (gap + 2 * k);
                const u64 differ = x ^ x << shift;
                inner &= (differ & differ >> 1 & known & known << shift) >> 2 * k;
            }
            if (inner) return true;
        }
        return false;
    }

    bool far_from_mirror(u64 word) const {
        if (!mirror_distance) return true;
        const u64 image = mirrored(word, n);
        if (portable::hamming(word, image) < mirror_distance) return false;
        if (metric == BY_HAMMING) return true;
        u8 a[32], b[32];
        for (int i = 0; i < n; i++) a[i] = word >> 2 * (n - 1 - i) & 3, b[i] = image >> 2 * (n - 1 - i) & 3;
        const Pattern pattern(a, n);
        return (metric == BY_SEQLEV ? pattern.seqlev(b, n) : pattern.levenshtein(b, n)) >= mirror_distance;
    }
};

}  // namespace dnacode
