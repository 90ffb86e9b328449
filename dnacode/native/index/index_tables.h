// The data of the index in index/word_index.h, which gives the idea.
//
// Layout. The index holds a word of up to 32 letters as (high bits << 32) | (low bits), where these are the
// two bits of the letters A C G T = 0 1 2 3, with the first letter at bit 0:
//     "GAT" = letters 2 0 3  ->  high 0b101, low 0b100
#pragma once
#include <algorithm>
#include <vector>

#include "common/metric.h"
#include "common/packed_words.h"
#include "index/letter_planes.h"

namespace dnacode {

ALWAYS_INLINE u64 index_word(u32 high, u32 low) { return (u64(high) << 32) | low; }
ALWAYS_INLINE u32 high_bits_of(u64 word) { return u32(word >> 32); }
ALWAYS_INLINE u32 low_bits_of(u64 word) { return u32(word); }

// What to search for. It may be longer than the words, since a read can have insertions.
struct Query {
    static constexpr int MAX_LETTERS = 64;

    u64 high = 0;
    u64 low = 0;
    u64 unknown = 0;  // the positions that match nothing
    int length = 0;

    static Query of_packed(u64 word, int n) {
        const u64 first_letter_lowest = packed_reverse(word, n);
        return {gather_even_bits(first_letter_lowest >> 1), gather_even_bits(first_letter_lowest), 0, n};
    }

    // From `size` bytes, which are cut to `length` or filled up to it with unknown letters. A byte is unknown
    // if it has bit 2 set. Neither number is above MAX_LETTERS.
    static Query of_letters(const u8 *letters, int size, int length) {
        Query query{0, 0, ~low_mask(size), length};
        for (int position = 0; position < std::min(size, length); position += 8) {
            const u64 bytes = read_bytes(letters + position, std::min(size - position, 8));
            query.low |= gather_lowest_bit_of_each_byte(bytes) << position;
            query.high |= gather_lowest_bit_of_each_byte(bytes >> 1) << position;
            query.unknown |= gather_lowest_bit_of_each_byte(bytes >> 2) << position;
        }
        return query;
    }

    // Its first 32 letters.
    u64 as_index_word() const { return index_word(u32(high), u32(low)); }
};

// The letters at the positions in `mask` of a word lie `shift` places later in the query.
struct Segment {
    u32 mask;
    int shift;
};

// One way in which the positions of a key can lie in a query.
using Probe = std::vector<Segment>;

// The probes of each key. All the probes of one key cover the same positions of a word.
using Keys = std::vector<std::vector<Probe>>;

// The words, in buckets by a hash of their letters at the positions of one key.
struct KeyTable {
    static constexpr size_t PADDING = 8;  // after the last word, so that a register can be read at any place

    std::vector<Probe> probes;
    u64 bucket_count = 1;
    std::vector<u32> starts;  // bucket k has the places from starts[k] up to starts[k + 1]
    Words words;              // at each place
    std::vector<u32> ids;     // at each place, where the word stood in the list that was indexed
    LetterPlanes planes;      // of the same words, if the buckets are large enough to be screened

    // `key_letters` is a word with zeros outside the key.
    u32 bucket_of(u64 key_letters) const {
        const u64 hash = ((key_letters ^ (key_letters >> 29)) * GOLDEN_RATIO) >> 32;
        return u32((hash * bucket_count) >> 32);
    }

    u32 bucket_of(const Probe &probe, const Query &query) const {
        u64 key_letters = 0;
        for (const auto [mask, shift] : probe) {
            const u64 high = shift < 0 ? query.high << -shift : query.high >> shift;
            const u64 low = shift < 0 ? query.low << -shift : query.low >> shift;
            key_letters |= index_word(u32(high) & mask, u32(low) & mask);
        }
        return bucket_of(key_letters);
    }
};

struct IndexTables {
    static constexpr int MOST_FEW_EDITS = 6;  // the greatest radius for index/few_edits.kernel.h

    int n;
    Metric metric;
    int radius;
    std::vector<KeyTable> tables;

    // Rough nanoseconds to measure so many words one by one, and to screen so many of a bucket.
    u64 cost_of_measuring(u64 words) const {
        if (metric == HAMMING) return words;
        const u64 fronts = (radius + 1) * (radius + 1) / (metric == SEQLEV ? 1 : 2);
        if (radius <= MOST_FEW_EDITS) return words * (10 + fronts) / 4;
        return metric == SEQLEV ? words * n : words * n * 3 / 4;
    }

    static u64 cost_of_screening(const Band &band, u64 words) { return band.cost() * (words + 256) / 256; }

    bool screening_pays(const Band &band, u64 words) const {
        const bool is_possible = metric != HAMMING && radius <= Band::MAX_RADIUS;
        return is_possible && cost_of_screening(band, words) < cost_of_measuring(words);
    }
};

struct Hit {
    u32 id;
    int distance;
};

// The results and the working memory of one thread's searches.
struct Hits {
    std::vector<Hit> found;       // a word may be here more than once
    bool needs_distances = true;  // otherwise a distance may be given as the radius
    std::vector<u32> buckets;     // in the edit metrics, that of each probe

    // In the edit metrics, the words that are waiting to be compared with the query. They come in runs.
    struct Run {
        size_t first_place;
        const u32 *ids;
    };
    std::vector<u32> waiting_high;
    std::vector<u32> waiting_low;
    std::vector<Run> waiting_runs;
    size_t waiting_count = 0;

    // Makes room for so many more, and for a register past them.
    ALWAYS_INLINE void reserve_waiting(size_t more) {
        constexpr size_t WIDEST_REGISTER = 16;
        if (waiting_count + more + WIDEST_REGISTER <= waiting_high.size()) return;
        waiting_high.resize(2 * (waiting_count + more + WIDEST_REGISTER));
        waiting_low.resize(waiting_high.size());
    }
};

}  // namespace dnacode
