// Finds the words of a list that lie within a radius of a query. nearby.py chooses the keys.
//
// A word of up to 32 letters is held as planes, high bits << 32 | low bits, first letter at bit 0.
#pragma once
#include <algorithm>
#include <vector>

#include "edit.h"
#include "heartbeat.h"

namespace dnacode {

enum Metric { BY_HAMMING, BY_LEVENSHTEIN, BY_SEQLEV };  // in the order of constraints.METRICS

// A packed word, read backwards.
inline u64 backwards(u64 word, int n) {
    u64 x = __builtin_bswap64(word);
    x = (x >> 4 & 0x0f0f0f0f0f0f0f0f) | (x & 0x0f0f0f0f0f0f0f0f) << 4;
    x = (x >> 2 & 0x3333333333333333) | (x & 0x3333333333333333) << 2;
    return x >> (64 - 2 * n);
}
inline u64 mirrored(u64 word, int n) { return backwards(~word, n); }

inline u64 even_bits(u64 x) {
    x &= LOW_BITS;
    x = (x | x >> 1) & 0x3333333333333333;
    x = (x | x >> 2) & 0x0f0f0f0f0f0f0f0f;
    x = (x | x >> 4) & 0x00ff00ff00ff00ff;
    x = (x | x >> 8) & 0x0000ffff0000ffff;
    return u32(x | x >> 16);
}

// Up to 64 letters. Those that are `unknown` match nothing.
struct Query {
    u64 high = 0, low = 0, unknown = 0;
    int length = 0;

    static Query of_word(u64 packed, int n) {
        const u64 x = backwards(packed, n);
        return {even_bits(x >> 1), even_bits(x), 0, n};
    }
    // Cut or filled up with unknown letters to `length`. An unknown letter has bit 2 set.
    static Query of_letters(const u8 *letters, int size, int length) {
        Query q{0, 0, ~low_mask(size), length};
        const auto gather = [](u64 bytes) { return (bytes & 0x0101010101010101) * 0x0102040810204080 >> 56; };
        for (int i = 0; i < std::min(size, length); i += 8) {
            u64 bytes = 0;
            if (i + 8 <= size) __builtin_memcpy(&bytes, letters + i, 8);
            else
                for (int k = i; k < size; k++) bytes |= u64(letters[k]) << 8 * (k - i);
            q.low |= gather(bytes) << i, q.high |= gather(bytes >> 1) << i, q.unknown |= gather(bytes >> 2) << i;
        }
        return q;
    }
    u64 planes() const { return high << 32 | u32(low); }
};

// The letters at the positions of `mask` in a word lie `shift` places later in the query.
struct Block {
    u32 mask;
    int shift;
};
using Probe = std::vector<Block>;

// The words, bucketed by the letters that each of the probes covers.
struct Table {
    std::vector<Probe> probes;
    std::vector<u32> starts, ids;
    std::vector<u64> words;
    u64 buckets = 1;

    u32 bucket(u64 key) const { return ((key ^ key >> 29) * 0x9e3779b97f4a7c15 >> 32) * buckets >> 32; }
    u32 bucket(const Probe &probe, const Query &q) const {
        u64 key = 0;
        for (const auto [mask, shift] : probe) {
            const u64 high = shift < 0 ? q.high << -shift : q.high >> shift,
                      low = shift < 0 ? q.low << -shift : q.low >> shift;
            key |= (high & mask) << 32 | (low & mask);
        }
        return bucket(key);
    }
};

struct Hit {
    u32 id;
    int distance;
};

// What one thread needs to search. A word may be among the hits more than once.
struct Hits {
    std::vector<Hit> found;
    std::vector<u32> high, low, ids;
};

struct Tables {
    int n, metric, radius;
    std::vector<Table> tables;
};

}  // namespace dnacode

#define METHOD "nearby_scan.h"
#include "each_kernel.h"

namespace dnacode {

using Keys = std::vector<std::vector<Probe>>;

class Nearby : public Tables {
  public:
    const size_t size;

    Nearby(const u64 *packed, size_t size, int n, int metric, int radius, const Keys &keys, Heartbeat &heartbeat)
        : Tables{n, metric, radius, {}}, size(size) {
        if (n < 1 || n > 32 || size >> 32) throw std::invalid_argument("the words do not fit an index");
        std::vector<u64> words(size);
        for (size_t i = 0; i < size; i++) words[i] = Query::of_word(packed[i], n).planes();
        for (const auto &probes : keys) {
            u64 mask = 0;
            for (const Block &block : probes.at(0)) mask |= u64(block.mask) << 32 | block.mask;
            Table table{probes,
                        {},
                        std::vector<u32>(size),
                        std::vector<u64>(size),
                        mask ? (size < 1 << 14 ? 8 * size : size / 2) + 1 : 1};
            table.starts.resize(table.buckets + 1);
            for (u64 word : words) table.starts[table.bucket(word & mask)]++;
            for (size_t b = 0; b < table.buckets; b++) table.starts[b + 1] += table.starts[b];
            for (size_t i = size; i--; heartbeat.tick(20)) {
                const u32 at = --table.starts[table.bucket(words[i] & mask)];
                table.words[at] = words[i], table.ids[at] = i;
            }
            tables.push_back(std::move(table));
        }
    }

    // Appends to the hits. Returns the work in rough nanoseconds, which is the same for every kernel.
    u64 find(int kernel, const Query &q, Hits &hits) const { return DISPATCH(kernel, find_near(*this, q, hits)); }

    // Asks for the memory that `find` will read: the buckets' bounds, or, once those are here, their words.
    ALWAYS_INLINE void prefetch(const Query &q, bool contents) const {
        for (const Table &table : tables)
            for (const Probe &probe : table.probes) {
                const u32 *start = &table.starts[table.bucket(probe, q)];
                if (!contents) __builtin_prefetch(start);
                else if (start[0] < start[1]) {
                    for (u32 at = start[0]; at < std::min(start[1], start[0] + 32); at += 8)
                        __builtin_prefetch(&table.words[at]);
                    __builtin_prefetch(&table.words[start[1] - 1]);
                    __builtin_prefetch(&table.ids[start[0]]);
                }
            }
    }
};

}  // namespace dnacode
