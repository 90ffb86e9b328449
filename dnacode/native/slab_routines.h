// The routines that slab.h declares, compiled once for each kernel.

constexpr size_t CHUNK = 512;  // words filtered at a time

ALWAYS_INLINE void add(u64 *to, vec bits) { store(to, load(to) | bits); }

ALWAYS_INLINE int distance(const Probe &probe, u64 word) {
    u64 z = (word ^ probe.rank) & probe.known;
    return popcount((z | z >> probe.shift) & probe.fold);
}

// With `keyed`, a word is kept as slack << 16 | its last 16 bits.
template <bool keyed>
ALWAYS_INLINE ptrdiff_t keep_near(const Probe &probe, const u64 *words, size_t count, u64 *kept) {
    const vec rank = splat(probe.rank), known = splat(probe.known), fold = splat(probe.fold);
    const vec d = splat(probe.d), cover = splat(std::max(probe.d - probe.open, 0));
    const int shift = probe.shift;
    const bool may_cover = probe.d > probe.open;
    u64 *end = kept;
    for (size_t i = 0; i < count; i += LANES) {
        unsigned present = count - i >= LANES ? 0xff : (1u << (count - i)) - 1;
        vec word = load(words + i), z = (word ^ rank) & known;
        vec distances = popcount((z | z >> shift) & fold);
        if (may_cover && (less(distances, cover) & present)) return -1;
        unsigned near = less(distances, d) & present;
        if (keyed) word = (d - splat(1) - distances) << SLAB_BITS | (word & splat(low_mask(SLAB_BITS)));
        compress(end, word, near);
        end += popcount(near);
    }
    return end - kept;
}

static ptrdiff_t filter(const Probe *probe, const u64 *words, size_t count, u64 *kept) {
    return keep_near<false>(*probe, words, count, kept);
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
#pragma GCC unroll 4
    for (int j = 0; j < std::min(top, from_end + 1); j++) x[j] = x[j] | any_letter<from_end>(x[j + 1]);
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
    u64 keys[CHUNK + LIST_PADDING], highest = 0;
    u64 *planes = slab->planes;
    for (size_t start = 0; start < count; start += CHUNK) {
        ptrdiff_t kept = keep_near<true>(slab->probe, words + start, std::min(CHUNK, count - start), keys);
        if (kept < 0) {
            if (start) std::fill_n(planes, ((highest >> SLAB_BITS) + 1) * SLAB_WORDS, 0);
            return false;
        }
#pragma GCC unroll 4
        for (ptrdiff_t i = 0; i < kept; i++) {
            u64 key = keys[i];
            planes[key >> 6] |= u64(1) << (key & 63);
            highest = std::max(highest, key);
        }
    }
    static constexpr void (*spread[PLANES])(Slab *) = {
        spread_letters<0>, spread_letters<1>, spread_letters<2>, spread_letters<3>,
        spread_letters<4>, spread_letters<5>, spread_letters<6>, spread_letters<7>};
    spread[highest >> SLAB_BITS](slab);
    return true;
}

static void stamp_letters(Slab *slab, u64 word, int) {
    constexpr int WIDTH = std::min(PART_LANES, 4);
    typedef u64 piece __attribute__((vector_size(8 * WIDTH), may_alias));
    int slack = slab->probe.d - 1 - distance(slab->probe, word);
    for (int spent = 0, i = 0; spent <= std::min(slack, 4); spent++) {
        piece ball[4 / WIDTH];
        __builtin_memcpy(ball, BALLS.letters[std::min(slack - spent, 4)][word & 255], sizeof ball);
        for (int end = BALLS.up_to[spent]; i < end; i++) {
            piece *leaf = (piece *)(slab->blocked + 4 * ((word >> 8 & 255) ^ BALLS.differences[i]));
            for (int k = 0; k < 4 / WIDTH; k++) leaf[k] |= ball[k];
        }
    }
}

// ---- Factored order: a block is the 512 fills that share all but their last nine bits ----

// What one codeword blocks. Fill bits count only where its template agrees with the slab's.
struct Ball {
    int slack;
    unsigned block, ignored;  // its own block, and the bits of a block's number that do not count
    const u64 *row;
    vec index;

    ALWAYS_INLINE Ball(const Slab *slab, u64 word) {
        const Probe &probe = slab->probe;
        unsigned inside = (1u << slab->bits) - 1;
        unsigned counted = ~unsigned((word ^ probe.rank) >> probe.shift) & inside, ones = word & counted;
        slack = probe.d - 1 - distance(probe, word);
        block = ones >> 9, ignored = (inside ^ counted) >> 9;
        row = BALLS.fills[BALLS.ternary[counted & 63] + BALLS.ternary[ones & 63]];
        index = splat(slack + 1) - load(BALLS.lanes[BALLS.ternary[counted >> 6 & 7] + BALLS.ternary[ones >> 6 & 7]]);
    }
    // Its share of a block on whose number `spent` mismatches have gone.
    ALWAYS_INLINE vec share(int spent) const { return lookup(row, index - splat(spent)); }
};

static bool block_factored(Slab *slab, const u64 *words, size_t count) {
    const int axes = std::max(slab->bits - 9, 0), size = LANES << axes, pitch = size + LANES;
    u64 near[CHUNK + LIST_PADDING];
    u64 *planes = slab->planes;
    int top = 0;
    for (size_t start = 0; start < count; start += CHUNK) {
        ptrdiff_t kept = filter(&slab->probe, words + start, std::min(CHUNK, count - start), near);
        if (kept < 0) {
            if (start) std::fill_n(planes, (top + 1) * pitch, 0);
            return false;
        }
        for (ptrdiff_t i = 0; i < kept; i++) {
            Ball ball(slab, near[i]);
            int reach = std::min(ball.slack, axes);
            top = std::max(top, reach);
            for (int j = 0; j <= reach; j++) {
                vec share = ball.share(j);
                unsigned other = 0;
                do add(planes + j * pitch + LANES * (ball.block | other), share);
                while ((other = (other - ball.ignored) & ball.ignored));
            }
        }
    }
    for (int left = axes - 1; left >= 0; left--) {
        const int stride = LANES << left;
        for (int j = 0; j < std::min(top, left + 1); j++) {
            u64 *plane = planes + j * pitch;
            for (int at = 0; at < size; at += LANES) add(plane + at, load(plane + pitch + (at ^ stride)));
        }
    }
    std::copy_n(planes, size, slab->blocked);
    std::fill_n(planes, (top + 1) * pitch, 0);
    return true;
}

static void stamp_factored(Slab *slab, u64 word, int from) {
    if (distance(slab->probe, word) >= slab->probe.d) return;
    const int axes = std::max(slab->bits - 9, 0);
    Ball ball(slab, word);
    alignas(64) u64 shares[PLANES][LANES];
    for (int spent = 0; spent <= axes; spent++) store(shares[spent], ball.share(spent));
    for (unsigned block = from >> 9; block < 1u << axes; block++)
        add(slab->blocked + LANES * block, load(shares[popcount((block ^ ball.block) & ~ball.ignored)]));
}

static Routines routines(bool factored) {
    if (factored) return {filter, block_factored, stamp_factored, next_free};
    return {filter, block_letters, stamp_letters, next_free};
}
