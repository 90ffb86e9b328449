// Tabu search for a heavy set of orbits with no conflict: add the orbit of best gain, evict those that it
// conflicts with. Everything is held in bit planes, 512 candidates to a vector. An orbit's row of conflicts
// is worked out when it is first needed.

class Clique : public Listing {
  public:
    using Listing::Listing;

    void list(size_t cap, u64 budget) override {
        list_candidates(cap, budget);
        // The code's own orbits join the candidates; a second copy of one merely conflicts with it.
        for (Orbit &orbit : candidates) orbit.rank = 1;
        for (const Orbit &orbit : best) candidates.push_back({orbit.word, orbit.size, 0});
        std::sort(candidates.begin(), candidates.end(), by_rank);
        std::stable_sort(candidates.begin(), candidates.end(), by_word);
        candidates.erase(std::unique(candidates.begin(), candidates.end(), same_word), candidates.end());
        slice_candidates();
        for (size_t v = 0; v < candidates.size(); v++)
            if (!candidates[v].rank) take(v);
    }

    void choose(u64 steps, u64 budget) override {
        const u64 end = work + budget;
        for (; steps && work < end && !candidates.empty(); steps--, clock++) {
            for (u32 v : returning[clock % TENURES]) flip(open, v);
            returning[clock % TENURES].clear();
            int v = -1;
            if (settled && !random.below(20 + 3 * chosen_count)) v = random.below(candidates.size());
            if (v < 0 || !bit(open, v)) v = least_loss();
            if (v < 0) continue;
            evicted.clear();
            const u64 *conflicts = row(v);
            for (size_t at = 0; at < width; at += LANES) {
                if (none(load(conflicts + at) & load(chosen + at))) continue;
                for (size_t k = at; k < at + LANES; k++)
                    for (u64 both = conflicts[k] & chosen[k]; both; both &= both - 1)
                        evicted.push_back(64 * k + __builtin_ctzll(both));
            }
            if (!evicted.empty()) settled = true, record();
            take(v);
            for (u32 u : evicted) {
                flip(chosen, u), size -= candidates[u].size, chosen_count--;
                change_losses<true>(u);
                returning[(clock + 2 + random.below(TENURES - 2)) % TENURES].push_back(u);
            }
        }
        record();
    }

  private:
    static constexpr int TENURES = 16, MAX_PLANES = 32;
    static constexpr size_t ROW_MEMORY = size_t(12) << 20;  // in words

    size_t width = 0;        // of a row, in words
    Lines letters;           // [block][position][letter]: the candidates that have it; then a row of zeros
    Lines templates;         // [block]: its templates, if it has at most eight
    std::vector<u8> few_templates;
    Lines losses;            // [plane][block]: the weight that taking a candidate would cost, plus a constant
    int planes = 0;
    u32 unit = 1;            // divides every orbit's size
    Lines chosen, open, ties[2], rows;
    std::vector<int> row_of;
    size_t rows_used = 0, rows_room = 0;
    std::vector<u32> returning[TENURES], evicted;
    std::vector<uint16_t> offsets;
    u64 size = 0, chosen_count = 0, clock = 0;
    bool settled = false;  // the first greedy fill is over

    static bool same_word(const Orbit &a, const Orbit &b) { return a.word == b.word; }
    ALWAYS_INLINE static void flip(const Lines &bits, size_t v) { bits[v >> 6] ^= u64(1) << (v & 63); }
    ALWAYS_INLINE static bool bit(const Lines &bits, size_t v) { return bits[v >> 6] >> (v & 63) & 1; }
    ALWAYS_INLINE size_t block_pitch() const { return (4 * n + 1) * LANES; }

    void slice_candidates() {
        const size_t count = candidates.size(), blocks = (count + 511) / 512;
        width = blocks * LANES;
        letters.zeros(blocks * block_pitch()), templates.zeros(width), few_templates.assign(blocks, 0);
        losses.allocate(MAX_PLANES * width), chosen.zeros(width), open.zeros(width);
        for (Lines &list : ties) list.allocate(width);
        rows_room = std::min(count, ROW_MEMORY / std::max<size_t>(width, 1)), rows_used = 0;
        rows.allocate((rows_room + 1) * width), row_of.assign(count, -1);
        for (auto &list : returning) list.clear();
        size = chosen_count = 0, settled = false, unit = order;
        for (const Orbit &orbit : candidates)
            if (orbit.size != order) unit = std::gcd(unit, orbit.size);
        for (planes = 1; order / unit >> planes;) planes++;
        std::fill_n(losses + 0, planes * width, 0);
        for (size_t first = 0; first < count; first += 64) {
            u64 template_bits[32] = {}, fill_bits[32] = {};
            const size_t members = std::min<size_t>(64, count - first);
            for (int i = 0; i < n; i++)
                for (size_t k = 0; k < members; k++) {
                    const u64 word = candidates[first + k].word >> i;
                    template_bits[i] |= (word >> 32 & 1) << k, fill_bits[i] |= (word & 1) << k;
                }
            open[first / 64] = low_mask(members);
            u64 *lane = letters + (first / 512 * block_pitch() + first / 64 % LANES);
            for (int i = 0; i < n; i++)
                for (int letter = 0; letter < 4; letter++)
                    lane[(4 * i + letter) * LANES] = (letter & 2 ? template_bits[i] : ~template_bits[i]) &
                                                     (letter & 1 ? fill_bits[i] : ~fill_bits[i]) & low_mask(members);
        }
        for (size_t v = 0, distinct = 0; v < count; v++) {
            for (u32 loss = (order - candidates[v].size) / unit; loss; loss &= loss - 1)
                flip(losses, __builtin_ctz(loss) * width * 64 + v);
            const u64 bits = candidates[v].word >> 32;
            u64 *list = templates + v / 512 * LANES;
            if (v % 512 == 0) std::fill_n(list, LANES, bits), distinct = 1;
            else if (bits != candidates[v - 1].word >> 32 && distinct++ < LANES) list[distinct - 1] = bits;
            few_templates[v / 512] = distinct <= LANES;
        }
        spend(3000 + count * (120 + n));
    }

    // The candidates that conflict with v, itself included. Good until the next call.
    const u64 *row(size_t v) {
        if (row_of[v] >= 0) return rows + row_of[v] * width;
        u64 *out = rows + rows_used * width;
        if (rows_used < rows_room) row_of[v] = rows_used++;
        const size_t count = list_orbit(candidates[v].word);
        const int padded = (n + 3) / 4 * 4;
        offsets.resize(count * padded);
        for (size_t k = 0; k < count; k++)
            for (int i = 0; i < padded; i++)
                offsets[k * padded + i] = LANES * (i < n ? 4 * i + letter_at(images[k], i) : 4 * n);
        const Tally empty(n - d + 1);
        u64 cost = count * n;
        for (size_t at = 0; at < width; at += LANES) {
            const u64 *block = letters + at / LANES * block_pitch();
            const bool screened = few_templates[at / LANES] && 2 * d <= n + 2;
            const vec block_templates = load(templates + at);
            vec conflicts = splat(0);
            for (size_t k = 0; k < count; k++) {
                cost += 4;
                if (screened && !less(popcount(block_templates ^ splat(images[k] >> 32)), splat(d))) continue;
                Tally agreements = empty;
                for (const uint16_t *o = &offsets[k * padded], *end = o + padded; o < end; o += 4)
                    agreements.add(load(block + o[0]), load(block + o[1]), load(block + o[2]), load(block + o[3]));
                conflicts = conflicts | agreements.reached, cost += padded;
                if (k % 8 == 7 && all_ones(conflicts)) break;
            }
            store(out + at, conflicts);
        }
        spend(cost + 2 * width);
        return out;
    }

    template <bool subtract>
    void change_losses(size_t v) {
        const u64 *conflicts = row(v);
        const u32 weight = candidates[v].size / unit;
        const int first = __builtin_ctz(weight);
        u64 cost = 10;
        for (size_t at = 0; at < width; at += LANES, cost += 3) {
            const vec touched = load(conflicts + at);
            if (none(touched)) continue;
            vec carry = splat(0);
            for (int k = first, known = planes; k < known; k++) {
                u64 *plane = losses + (k * width + at);
                const vec old = load(plane), term = touched & splat(-u64(weight >> k & 1)), own = subtract ? ~old : old;
                store(plane, old ^ term ^ carry);
                carry = (own & term) | ((own ^ term) & carry);
            }
            cost += 2 * (planes - first);
            if (!subtract && !none(carry)) {
                std::fill_n(losses + planes * width, width, 0);
                store(losses + (planes++ * width + at), carry);
            }
        }
        spend(cost);
    }

    void take(size_t v) {
        flip(chosen, v), flip(open, v), size += candidates[v].size, chosen_count++;
        change_losses<false>(v);
    }

    // A random one of the open candidates whose loss is least, or -1.
    int least_loss() {
        const u64 *tied = open + 0;
        for (int k = planes - 1, spare = 0; k >= 0; k--) {
            u64 *lower = ties[spare] + 0;
            const u64 *plane = losses + k * width;
            vec any = splat(0);
            for (size_t at = 0; at < width; at += LANES) {
                const vec kept = load(tied + at) & ~load(plane + at);
                store(lower + at, kept), any = any | kept;
            }
            if (!none(any)) tied = lower, spare ^= 1;
        }
        spend(60 + width * (planes + 3) / 6);
        size_t at = random.below(width);
        for (size_t left = width; !tied[at]; at = at + 1 == width ? 0 : at + 1)
            if (!--left) return -1;
        u64 bits = tied[at];
        for (int skip = random.below(popcount(bits)); skip--;) bits &= bits - 1;
        return 64 * at + __builtin_ctzll(bits);
    }

    // An equally large code replaces the best now and then, so that the next run starts somewhere new.
    void record() {
        if (size < best_size || (size == best_size && clock < recorded_at + 2 * chosen_count)) return;
        best.clear(), best_size = size, recorded_at = clock;
        for (size_t k = 0; k < width; k++)
            for (u64 bits = chosen[k]; bits; bits &= bits - 1)
                best.push_back(candidates[64 * k + __builtin_ctzll(bits)]);
    }
    u64 recorded_at = 0;
};
