// The comparisons of nearby.h, compiled for each kernel.

typedef u32 columns __attribute__((vector_size(8 * PART_LANES)));
constexpr size_t COLUMNS = 2 * PART_LANES;

// Myers' method, as in edit.h, with one word in each lane and the query as the text.
ALWAYS_INLINE void measure_edits(const Tables &index, const Query &q, Hits &hits) {
    const size_t size = hits.ids.size();
    const int last = index.n - 1;
    hits.high.resize(size + COLUMNS), hits.low.resize(size + COLUMNS);
    for (size_t start = 0; start < size; start += COLUMNS) {
        columns high, low, up = ~columns{}, down{}, score = columns{} + u32(index.n), least = score;
        __builtin_memcpy(&high, &hits.high[start], sizeof high);
        __builtin_memcpy(&low, &hits.low[start], sizeof low);
        for (int i = 0; i < q.length; i++) {
            const columns match =
                (high ^ u32((q.high >> i & 1) - 1)) & (low ^ u32((q.low >> i & 1) - 1)) & u32((q.unknown >> i & 1) - 1);
            const columns vertical = match | down, horizontal = (((match & up) + up) ^ up) | match;
            const columns gains = down | ~(horizontal | up), losses = up & horizontal, above = gains << 1 | 1;
            score += (gains >> last & 1) - (losses >> last & 1);
            least = score < least ? score : least;
            up = losses << 1 | ~(vertical | above);
            down = above & vertical;
        }
        if (index.metric == BY_SEQLEV) {
            for (int i = last; i >= 0; i--) {
                score += (down >> i & 1) - (up >> i & 1);
                least = score < least ? score : least;
            }
            score = least;
        }
        const part near = part(score <= u32(index.radius));
        u64 any = 0;
        for (int k = 0; k < PART_LANES; k++) any |= near[k];
        for (size_t k = 0; any && k < std::min(COLUMNS, size - start); k++)
            if (int(score[k]) <= index.radius) hits.found.push_back({hits.ids[start + k], int(score[k])});
    }
}

ALWAYS_INLINE void measure_mismatches(const Tables &index, const Table &table, u32 at, u32 stop, const Query &q,
                                      Hits &hits) {
    const u64 *words = table.words.data();
    const u64 target = q.planes(), all = low_mask(index.n), unknown = q.unknown & all;
    while (at < stop) {
        for (; at + LANES <= stop; at += LANES) {
            const vec differ = load(words + at) ^ splat(target);
            if (less(popcount(((differ | differ >> 32) & splat(all)) | splat(unknown)), splat(index.radius + 1))) break;
        }
        for (const u32 end = std::min(at + LANES, stop); at < end; at++) {
            const u64 differ = words[at] ^ target;
            const int distance = popcount(((differ | differ >> 32) & all) | unknown);
            if (distance <= index.radius) hits.found.push_back({table.ids[at], distance});
        }
    }
}

inline u64 find_near(const Tables &index, const Query &q, Hits &hits) {
    u64 probes = 0, compared = 0;
    const size_t before = hits.found.size();
    hits.high.clear(), hits.low.clear(), hits.ids.clear();
    for (const Table &table : index.tables)
        for (const Probe &probe : table.probes) {
            const u32 bucket = table.bucket(probe, q), start = table.starts[bucket], stop = table.starts[bucket + 1];
            const size_t at = compared;
            probes++, compared += stop - start;
            if (index.metric == BY_HAMMING) {
                measure_mismatches(index, table, start, stop, q, hits);
            } else if (start < stop) {
                hits.high.resize(compared), hits.low.resize(compared);
                hits.ids.insert(hits.ids.end(), table.ids.data() + start, table.ids.data() + stop);
                for (size_t k = 0; k < stop - start; k++)
                    hits.high[at + k] = table.words[start + k] >> 32, hits.low[at + k] = u32(table.words[start + k]);
            }
        }
    if (index.metric != BY_HAMMING) measure_edits(index, q, hits);
    const u64 comparing = index.metric == BY_HAMMING ? compared : (compared + 16) * index.n * (2 + index.metric) / 4;
    return 40 * probes + comparing + 15 * (hits.found.size() - before);
}
