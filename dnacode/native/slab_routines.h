// The routines that slab.h declares, compiled once for each kernel.

constexpr size_t CHUNK = 512;  // words filtered at a time

ALWAYS_INLINE void add(u64 *to, vec bits) { store(to, load(to) | bits); }

ALWAYS_INLINE void set_bit(u64 *bits, u64 at) { bits[at >> 6] |= u64(1) << (at & 63); }

ALWAYS_INLINE int distance(const Probe &probe, u64 word) {
    u64 z = (word ^ probe.rank) & probe.known;
    return popcount((z | z >> probe.shift) & probe.fold);
}

// The loops here first work out where to store, and store in a second pass. Many machines do not
// let a load pass a store whose address is still unknown, and a fused loop runs at a third the speed.

// Keeps the near ones of up to CHUNK words; with `keyed`, each as slack << 16 | its last 16 bits.
// Raises `top` to the greatest slack, and returns -1 if that covers the prefix. With `band`, keeps only
// those whose distance is from band[0] to band[1].
template <bool keyed>
ALWAYS_INLINE ptrdiff_t keep_near(const Probe &probe, const u64 *words, size_t count, u64 *kept, int &top,
                                  const int *band = nullptr) {
    const vec rank = splat(probe.rank), known = splat(probe.known), fold = splat(probe.fold);
    const int shift = probe.shift, d = probe.d, open = probe.open;
    const size_t vectors = (count + LANES - 1) / LANES;
    alignas(64) u64 keys[keyed ? CHUNK : 1];
    const vec too_near = splat(band ? band[0] : 0), too_far = splat(band ? band[1] + 1 : d);
    u8 masks[CHUNK / LANES];
    for (size_t i = 0; i < vectors; i++) {
        unsigned present = i + 1 < vectors ? 0xff : 0xff >> (-count % LANES);
        vec word = load(words + i * LANES), z = (word ^ rank) & known;
        vec distances = popcount((z | z >> shift) & fold);
        while (top < d - 1 && __builtin_expect(less(distances, splat(d - 1 - top)) & present, 0))
            if (++top >= open) return -1;
        masks[i] = less(distances, too_far) & ~(band ? less(distances, too_near) : 0) & present;
        if (keyed)
            store(keys + i * LANES, (splat(d - 1) - distances) << SLAB_BITS | (word & splat(low_mask(SLAB_BITS))));
    }
    u64 *end = kept;
    for (size_t i = 0; i < vectors; i += 4) {
        u32 four = 0;
        for (size_t k = 0; k < 4; k++) four |= u32(i + k < vectors ? masks[i + k] : 0) << 8 * k;
        if (!four) continue;
        for (size_t k = i; k < std::min(i + 4, vectors); k++, four >>= 8) {
            compress(end, load((keyed ? keys : words) + k * LANES), four & 255);
            end += popcount(four & 255);
        }
    }
    return end - kept;
}

static ptrdiff_t filter(const Probe *probe, const u64 *words, size_t count, u64 *kept) {
    ptrdiff_t total = 0;
    int top = probe->open - 1;
    for (size_t start = 0; start < count; start += CHUNK) {
        ptrdiff_t more = keep_near<false>(*probe, words + start, std::min(CHUNK, count - start), kept + total, top);
        if (more < 0) return -1;
        total += more;
    }
    return total;
}

static int next_free(const Slab *slab, int from, int to) {
    if (from >= to) return to;
    int at = from >> 6;
    u64 free = ~slab->blocked[at] & ~u64(0) << (from & 63);
    while (!free) {
        at++;
        while (at % LANES == 0 && at * 64 < to && all_ones(load(slab->blocked + at))) at += LANES;
        if (at * 64 >= to) return to;
        free = ~slab->blocked[at];
    }
    return at * 64 + __builtin_ctzll(free);
}

// ---- Letter orders ----

// Each bit becomes the OR of the four bits that differ from it only in the letter `from_end`.
template <int from_end>
ALWAYS_INLINE vec any_letter(vec x) {
    if constexpr (from_end == 3) {
        x = x | swap_lanes<1>(x);
        return x | swap_lanes<2>(x);
    } else if constexpr (from_end == 2) {
        x = x | x << 32 | x >> 32;
        return x | x << 16 | x >> 16;
    } else if constexpr (from_end == 1) {
        x = x | x >> 8;
        x = (x | x >> 4) & splat(0x000f000f000f000f);
        x = x | x << 4;
        return x | x << 8;
    } else {
        x = x | x >> 2;
        x = (x | x >> 1) & splat(0x1111111111111111);
        return (x << 4) - x;
    }
}

// Spends a mismatch on one of the last four letters. A slack above the number of letters left
// gains nothing, so the planes thin out to one.
template <int top, int from_end>
ALWAYS_INLINE vec spread_last_letters(vec *x) {
    constexpr int planes = std::min(top, from_end + 1);
#pragma GCC unroll 4
    for (int j = 0; j < planes; j++) x[j] = x[j] | any_letter<from_end>(x[j + 1]);
    if constexpr (from_end == 0) return x[0];
    else return spread_last_letters<top, from_end - 1>(x);
}

// Spreads over all eight letters, given planes 0 to `top`; fills `blocked` and clears the planes.
template <int top>
static void spread_letters(Slab *slab) {
    u64 *planes = slab->planes;
    for (int stride = SLAB_WORDS / 4, left = 7; top && stride >= 16; stride /= 4, left--)
        for (int group = 0; group < SLAB_WORDS; group += 4 * stride)
            for (int at = group; at < group + stride; at += LANES) {
                vec above = splat(0);
#pragma GCC unroll 8
                for (int j = top; j >= 0; j--) {
                    u64 *p = planes + j * SLAB_WORDS + at;
                    if (j > left + 1) continue;
                    vec a = load(p), b = load(p + stride), c = load(p + 2 * stride), e = load(p + 3 * stride);
                    if (j < top) {
                        store(p, a | above), store(p + stride, b | above);
                        store(p + 2 * stride, c | above), store(p + 3 * stride, e | above);
                    }
                    above = a | b | c | e;
                }
            }
    constexpr int live = std::min(top, 5);
    for (int at = 0; at < SLAB_WORDS; at += 16) {
        vec low[live + 1], high[live + 1];
#pragma GCC unroll 8
        for (int j = 0; j <= top; j++) {
            u64 *p = planes + j * SLAB_WORDS + at;
            if (j <= live) low[j] = load(p), high[j] = load(p + LANES);
            store(p, splat(0)), store(p + LANES, splat(0));
        }
#pragma GCC unroll 8
        for (int j = 0; j < live; j++) {
            vec any = low[j + 1] | high[j + 1];
            any = any | swap_lanes<4>(any);
            low[j] = low[j] | any, high[j] = high[j] | any;
        }
        const u64 *barred = slab->barred[slab->gc + slab->gc_of_three[at / 16]];
        store(slab->blocked + at, spread_last_letters<live, 3>(low) | load(barred));
        store(slab->blocked + at + LANES, spread_last_letters<live, 3>(high) | load(barred + LANES));
    }
}

static bool block_letters(Slab *slab, const u64 *words, size_t count) {
    u64 keys[CHUNK + LIST_PADDING];
    u64 *planes = slab->planes;
    int top = 0;
    for (size_t start = 0; start < count; start += CHUNK) {
        ptrdiff_t kept = keep_near<true>(slab->probe, words + start, std::min(CHUNK, count - start), keys, top);
        if (kept < 0) {
            if (start) std::fill_n(planes, PLANES * SLAB_WORDS, 0);
            return false;
        }
        ptrdiff_t i = 0;
        for (; i + 4 <= kept; i += 4) {
            u64 a = keys[i], b = keys[i + 1], c = keys[i + 2], e = keys[i + 3];
            set_bit(planes, a), set_bit(planes, b), set_bit(planes, c), set_bit(planes, e);
        }
        for (; i < kept; i++) set_bit(planes, keys[i]);
    }
    static constexpr void (*spread[PLANES])(Slab *) = {
        spread_letters<0>, spread_letters<1>, spread_letters<2>, spread_letters<3>,
        spread_letters<4>, spread_letters<5>, spread_letters<6>, spread_letters<7>};
    spread[top](slab);
    return true;
}

static void stamp_letters(Slab *slab, u64 word, int) {
    constexpr int WIDTH = std::min(PART_LANES, 4);
    typedef u64 piece __attribute__((vector_size(8 * WIDTH), may_alias));
    const int slack = slab->probe.d - 1 - distance(slab->probe, word);
    const u64 own = word >> 8 & 255;
    for (int spent = 0; spent <= std::min(slack, 4); spent++) {
        piece ball[4 / WIDTH];
        __builtin_memcpy(ball, BALLS.letters[std::min(slack - spent, 4)][word & 255], sizeof ball);
        for (int i = 0, groups = BALLS.groups[spent]; i < groups; i++) {
            u32 leaves = BALLS.differences[spent][i] ^ u32(own * 0x01010101);
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++, leaves >>= 8)
                for (int j = 0; j < 4 / WIDTH; j++) ((piece *)slab->blocked)[(leaves & 255) * 4 / WIDTH + j] |= ball[j];
        }
    }
}

// ---- Factored order: a block is the 512 fills that share all but their last nine bits ----

// What the codewords of one slab block in another. Fill bits count only where the templates agree.
struct Reach {
    int slack;
    unsigned counted, ignored;  // the fill bits that count, and the bits of a block's number that do not
    const u64 (*fills)[8], (*lanes)[8];

    ALWAYS_INLINE Reach(const Probe &probe, unsigned inside, u64 word) {
        slack = probe.d - 1 - distance(probe, word);
        counted = ~unsigned((word ^ probe.rank) >> probe.shift) & inside, ignored = (inside ^ counted) >> 9;
        fills = BALLS.fills + BALLS.ternary[counted & 63], lanes = BALLS.lanes + BALLS.ternary[counted >> 6 & 7];
    }
    ALWAYS_INLINE unsigned block(u64 word) const { return (word & counted) >> 9; }
    // A word's share of a block on whose number `spent` mismatches have gone.
    ALWAYS_INLINE vec share(u64 word, int spent) const {
        unsigned ones = word & counted;
        vec distances = load(lanes[BALLS.ternary[ones >> 6 & 7]]);
        return lookup(fills[BALLS.ternary[ones & 63]], splat(slack + 1 - spent) - distances);
    }
    // Adds `bits` to a block and to those that differ from it only in ignored bits.
    ALWAYS_INLINE void replicate(u64 *plane, unsigned block, vec bits) const {
        const size_t steps = size_t(ignored) * LANES, step = steps & -steps, rest = steps ^ step;
        u64 *first = plane + size_t(block) * LANES;
        size_t other = 0;
        do {  // two at a time; with no ignored bit they are the same block
            vec a = load(first + other), b = load(first + step + other);
            store(first + other, a | bits), store(first + step + other, b | bits);
        } while ((other = (other - rest) & rest));
    }
};

// Each bit of a block takes the value of the one whose number differs from it in `bit`.
template <int bit>
ALWAYS_INLINE vec flip_bit(vec x) {
    if constexpr (bit >= 6) {
        return swap_lanes<1 << (bit - 6)>(x);
    } else {
        const vec lower = splat(~u64(0) / ((u64(1) << (1 << bit)) + 1));
        return (x & lower) << (1 << bit) | (x >> (1 << bit) & lower);
    }
}

// Takes each bit of a block, from `bit` down, as one that does not count.
template <int bit = 8>
ALWAYS_INLINE vec ignoring(vec x, unsigned counted) {
    if (!(counted >> bit & 1)) x = x | flip_bit<bit>(x);
    if constexpr (bit > 0) return ignoring<bit - 1>(x, counted);
    else return x;
}

// From equal sets of fills, makes within[r] those within r of them.
template <int slack, int bit = 8>
ALWAYS_INLINE void widen(vec *within, unsigned counted) {
    if (counted >> bit & 1) {
#pragma GCC unroll 4
        for (int r = slack; r > 0; r--) within[r] = within[r] | flip_bit<bit>(within[r - 1]);
    }
    if constexpr (bit > 0) widen<slack, bit - 1>(within, counted);
}

// Scatters the codewords of one template from a bitmap of their fills. They are widened together, which
// is faster than a ball for each once there are a few to a block.
template <int slack>
static void scatter_fills(Reach reach, const u64 *fills, int axes, u64 *planes, int pitch) {
    const unsigned blocks = reach.counted >> 9;
    unsigned block = 0;
    do {
        vec any = splat(0), within[slack + 1];
        unsigned other = 0;
        do any = any | load(fills + LANES * (block | other));
        while ((other = (other - reach.ignored) & reach.ignored));
        std::fill_n(within, slack + 1, ignoring(any, reach.counted));
        widen<slack>(within, reach.counted);
#pragma GCC unroll 4
        for (int j = 0; j <= slack; j++)
            if (j <= axes) reach.replicate(planes + j * pitch, block, within[slack - j]);
    } while ((block = (block - blocks) & blocks));
}
constexpr void (*SCATTER_FILLS[BUNDLED_D])(Reach, const u64 *, int, u64 *, int) = {
    scatter_fills<0>, scatter_fills<1>, scatter_fills<2>, scatter_fills<3>};

// Adds to `blocked` the balls of the codewords whose distance from the slab is in a band. False if one of
// the codewords blocks everything.
static bool scatter_band(Slab *slab, const u64 *words, size_t count, const int band[2]) {
    const int axes = std::max(slab->bits - 9, 0), size = LANES << axes, pitch = size + LANES;
    const Probe probe = slab->probe;
    const unsigned inside = low_mask(slab->bits);
    const ptrdiff_t long_run = std::max(1 << axes >> 1, 3);
    u64 near[CHUNK + LIST_PADDING];
    alignas(64) u64 run[SLAB_WORDS];
    u64 *planes = slab->planes;
    int top = 0;
    bool any = false;
    for (size_t start = 0; start < count; start += CHUNK) {
        ptrdiff_t kept = keep_near<false>(probe, words + start, std::min(CHUNK, count - start), near, top, band);
        if (kept < 0) {
            if (start) std::fill_n(planes, (axes + 1) * pitch, 0);
            return false;
        }
        any |= kept > 0;
        for (ptrdiff_t i = 0; i < kept;) {
            const u64 word = near[i];
            const Reach reach(probe, inside, word);
            if (const u64 *fills = slab->fills_of(word)) {
                SCATTER_FILLS[reach.slack](reach, fills, axes, planes, pitch), i++;
                continue;
            }
            if (i + long_run < kept && (near[i + long_run] ^ word) <= inside && reach.slack < BUNDLED_D) {
                std::fill_n(run, size, 0);
                for (; i < kept && (near[i] ^ word) <= inside; i++) set_bit(run, near[i] & inside);
                SCATTER_FILLS[reach.slack](reach, run, axes, planes, pitch);
                continue;
            }
            reach.replicate(planes, reach.block(word), reach.share(word, 0));
            for (int j = 1; j <= std::min(reach.slack, axes); j++)
                reach.replicate(planes + j * pitch, reach.block(word), reach.share(word, j));
            i++;
        }
    }
    if (!any) return true;
    top = std::min({top, probe.d - 1 - band[0], axes});
    for (int left = axes - 1; left >= 0; left--) {
        const int stride = LANES << left;
        for (int j = 0; j < std::min(top, left + 1); j++) {
            u64 *plane = planes + j * pitch;
            for (int at = 0; at < size; at += LANES) add(plane + at, load(plane + pitch + (at ^ stride)));
        }
    }
    for (int at = 0; at < size; at += LANES) add(slab->blocked + at, load(planes + at));
    std::fill_n(planes, (top + 1) * pitch, 0);
    return true;
}

// Whether some codeword is within d - 1 of a candidate.
ALWAYS_INLINE bool conflicts(const Probe &probe, u64 candidate, const u64 *words, size_t count) {
    const vec rank = splat(candidate), fold = splat(probe.fold), d = splat(probe.d);
    unsigned present = 0xff >> (-count % LANES);
    for (size_t i = (count + LANES - 1) / LANES; i--; present = 0xff) {
        const vec z = load(words + i * LANES) ^ rank;
        if (less(popcount((z | z >> probe.shift) & fold), d) & present) return true;
    }
    return false;
}

// The nearest codewords are few and block nearly everything, so they go first. Once few candidates are
// left, testing those singly is quicker than scattering the many codewords of little slack.
static bool block_factored(Slab *slab, const u64 *words, size_t count) {
    constexpr int FEW = 48;
    const int d = slab->probe.d, end = 1 << slab->bits;
    std::fill_n(slab->blocked, std::max(end / 64, LANES), 0);
    int band[2] = {0, d <= BUNDLED_D || count < 64 ? d - 1 : d - 4};
    for (;; band[0] = ++band[1]) {
        if (!scatter_band(slab, words, count, band)) return false;
        if (band[1] >= d - 1) return true;
        int left[FEW + 1], free = 0;
        for (int at = 0; free <= FEW && (at = next_free(slab, at, end)) < end;) left[free++] = at++;
        if (free > FEW) continue;
        for (int k = 0; k < free; k++)
            if (conflicts(slab->probe, slab->probe.rank | left[k], words, count)) set_bit(slab->blocked, left[k]);
        return true;
    }
}

static void stamp_factored(Slab *slab, u64 word, int from) {
    if (distance(slab->probe, word) >= slab->probe.d) return;
    const int axes = std::max(slab->bits - 9, 0);
    const Reach reach(slab->probe, low_mask(slab->bits), word);
    alignas(64) u64 shares[PLANES][LANES];
    for (int spent = 0; spent <= axes; spent++) store(shares[spent], reach.share(word, spent));
    for (unsigned block = from >> 9; block < 1u << axes; block++)
        add(slab->blocked + LANES * block, load(shares[popcount((block ^ reach.block(word)) & ~reach.ignored)]));
}

static Routines routines(bool factored) {
    if (factored) return {filter, block_factored, stamp_factored, next_free};
    return {filter, block_letters, stamp_letters, next_free};
}
