// Gives each read its nearest word.
#pragma once
#include "nearby.h"

namespace dnacode {

constexpr int64_t NO_MATCH = -1, TIE = -2;

// `index` holds the first 32 letters of each word. Longer words are also given whole, as `rows`, and what
// the index finds is measured again.
struct Decoder {
    const Nearby *index;
    const u8 *rows;
    int n, metric;

    // How many letters of a read of that size are compared. Those that it lacks are unknown.
    int seen(int64_t size) const {
        if (metric == BY_HAMMING) return n;
        if (metric == BY_SEQLEV) return std::clamp<int64_t>(size, n, n + index->radius);
        return std::min<int64_t>(size, n + index->radius + 1);
    }

    int whole_distance(u32 id, const u8 *read, int64_t size) const {
        const u8 *word = rows + size_t(id) * n;
        const int length = seen(size);
        u8 text[2 * MAX_PATTERN + 1];
        for (int i = 0; i < length; i++) text[i] = i < size ? read[i] : 4;
        if (metric == BY_SEQLEV) return Pattern(word, n).seqlev(text, length);
        if (metric == BY_LEVENSHTEIN) return Pattern(word, n).levenshtein(text, length);
        int distance = 0;
        for (int i = 0; i < n; i++) distance += word[i] != text[i];
        return distance;
    }

    // Read k is letters[starts[k]] onwards, sizes[k] of them.
    void run(int kernel, const u8 *letters, const int64_t *starts, const int64_t *sizes, size_t count, int64_t *out,
             Heartbeat &heartbeat) const {
        constexpr size_t BATCH = 16;
        Query queries[BATCH];
        Hits hits;
        for (size_t first = 0; first < count; first += BATCH) {
            const size_t batch = std::min(BATCH, count - first);
            for (size_t k = 0; k < batch; k++) {
                const int length = std::clamp(seen(sizes[first + k]), rows ? 32 : 0, 64);
                queries[k] =
                    Query::of_letters(letters + starts[first + k], std::min<int64_t>(sizes[first + k], 64), length);
            }
            for (bool contents : {false, true})
                for (size_t k = 0; k < batch && index->size > 1 << 12; k++) index->prefetch(queries[k], contents);
            for (size_t k = first; k < first + batch; k++) {
                hits.found.clear();
                if (metric != BY_LEVENSHTEIN || sizes[k] <= n + index->radius)
                    heartbeat.tick(index->find(kernel, queries[k - first], hits));
                int64_t best = NO_MATCH;
                int least = index->radius + 1;
                for (auto [id, distance] : hits.found) {
                    if (rows) distance = whole_distance(id, letters + starts[k], sizes[k]), heartbeat.tick(8 * n);
                    if (distance < least) best = id, least = distance;
                    else if (distance == least && best >= 0 && best != id) best = TIE;
                }
                out[k] = best;
            }
        }
    }
};

}  // namespace dnacode
