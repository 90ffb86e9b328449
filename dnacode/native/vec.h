// The vector layer. A `vec` is eight 64-bit lanes in every kernel, held in one, two or four
// registers (`part`s), so a method is written once. Included by each_kernel.h.

constexpr int LANES = 8;
constexpr int PART_LANES = KERNEL == KERNEL_AVX512 ? 8 : KERNEL == KERNEL_AVX2 ? 4 : 2;
constexpr int PARTS = LANES / PART_LANES;

typedef u64 part __attribute__((vector_size(8 * PART_LANES)));
struct vec {
    part p[PARTS];
};

#define EACH_PART(expression)                                                 \
    vec r;                                                                    \
    _Pragma("GCC unroll 4") for (int i = 0; i < PARTS; i++) r.p[i] = expression; \
    return r

ALWAYS_INLINE part load_part(const u64 *from) {
    part x;
    __builtin_memcpy(&x, from, sizeof x);
    return x;
}
ALWAYS_INLINE vec load(const u64 *from) { EACH_PART(load_part(from + i * PART_LANES)); }
ALWAYS_INLINE void store(u64 *to, vec a) {
#pragma GCC unroll 4
    for (int i = 0; i < PARTS; i++) {
        part x = a.p[i];
        __builtin_memcpy(to + i * PART_LANES, &x, sizeof x);
    }
}
ALWAYS_INLINE vec splat(u64 x) { EACH_PART(part{} + x); }
ALWAYS_INLINE vec operator|(vec a, vec b) { EACH_PART(a.p[i] | b.p[i]); }
ALWAYS_INLINE vec operator&(vec a, vec b) { EACH_PART(a.p[i] & b.p[i]); }
ALWAYS_INLINE vec operator^(vec a, vec b) { EACH_PART(a.p[i] ^ b.p[i]); }
ALWAYS_INLINE vec operator+(vec a, vec b) { EACH_PART(a.p[i] + b.p[i]); }
ALWAYS_INLINE vec operator-(vec a, vec b) { EACH_PART(a.p[i] - b.p[i]); }
ALWAYS_INLINE vec operator~(vec a) { EACH_PART(~a.p[i]); }
ALWAYS_INLINE vec operator<<(vec a, int bits) { EACH_PART(a.p[i] << bits); }
ALWAYS_INLINE vec operator>>(vec a, int bits) { EACH_PART(a.p[i] >> bits); }

ALWAYS_INLINE int popcount(u64 x) {
#if KERNEL == KERNEL_PORTABLE && defined(__x86_64__) && !defined(__POPCNT__)
    x -= x >> 1 & LOW_BITS;  // inline: the builtin would call a library here
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    return int(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
#else
    return __builtin_popcountll(x);
#endif
}

// What each kernel supplies:
//   popcount(a)            the number of set bits in each lane
//   less(a, b)             bit i is set where lane i of a < lane i of b; lanes are below 2^63
//   all_ones(a)            whether every bit is set
//   compress(to, a, mask)  stores the lanes that mask names, packed; may write all eight places
//   swap_lanes<k>(a)       lane i takes lane i ^ k, for k = 1, 2 or 4
//   lookup(row, index)     lane i is row[lane i of index, as signed, clamped to 0..7]; |index| < 2^31

#if KERNEL == KERNEL_AVX512

ALWAYS_INLINE vec popcount(vec a) {
    const __m512i table = _mm512_set4_epi32(0x04030302, 0x03020201, 0x03020201, 0x02010100);
    __m512i low = _mm512_shuffle_epi8(table, __m512i(a.p[0] & 0x0f0f0f0f0f0f0f0f));
    __m512i high = _mm512_shuffle_epi8(table, __m512i(a.p[0] >> 4 & 0x0f0f0f0f0f0f0f0f));
    return {{part(_mm512_sad_epu8(_mm512_add_epi8(low, high), _mm512_setzero_si512()))}};
}
ALWAYS_INLINE unsigned less(vec a, vec b) { return _mm512_cmpgt_epi64_mask(__m512i(b.p[0]), __m512i(a.p[0])); }
ALWAYS_INLINE bool all_ones(vec a) { return _mm512_cmpeq_epi64_mask(__m512i(a.p[0]), __m512i(~part{})) == 0xff; }
ALWAYS_INLINE void compress(u64 *to, vec a, unsigned mask) {
    store(to, {{part(_mm512_maskz_compress_epi64(mask, __m512i(a.p[0])))}});
}
template <int k>
ALWAYS_INLINE vec swap_lanes(vec a) {
    return {{part(_mm512_permutexvar_epi64(__m512i(part{0, 1, 2, 3, 4, 5, 6, 7} ^ k), __m512i(a.p[0])))}};
}
ALWAYS_INLINE vec lookup(const u64 *row, vec index) {
    __m512i clamped = _mm512_min_epi32(_mm512_max_epi32(__m512i(index.p[0]), __m512i(part{})), __m512i(part{} + 7));
    return {{part(_mm512_permutexvar_epi64(clamped, __m512i(load_part(row))))}};
}

#elif KERNEL == KERNEL_AVX2

ALWAYS_INLINE part popcount_part(part x) {
    const __m256i table = __m256i(part{0x0302020102010100, 0x0403030203020201, 0x0302020102010100, 0x0403030203020201});
    __m256i low = _mm256_shuffle_epi8(table, __m256i(x & 0x0f0f0f0f0f0f0f0f));
    __m256i high = _mm256_shuffle_epi8(table, __m256i(x >> 4 & 0x0f0f0f0f0f0f0f0f));
    return part(_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256()));
}
ALWAYS_INLINE vec popcount(vec a) { EACH_PART(popcount_part(a.p[i])); }
ALWAYS_INLINE unsigned sign_bits(part x) { return _mm256_movemask_pd(_mm256_castsi256_pd(__m256i(x))); }
ALWAYS_INLINE unsigned less(vec a, vec b) { return sign_bits(a.p[0] - b.p[0]) | sign_bits(a.p[1] - b.p[1]) << 4; }
ALWAYS_INLINE bool all_ones(vec a) { return _mm256_testc_si256(__m256i(a.p[0] & a.p[1]), __m256i(~part{})); }

struct Compressions {
    alignas(32) u64 order[16][4];
};
constexpr Compressions make_compressions() {
    Compressions table{};
    for (int mask = 0; mask < 16; mask++)
        for (u64 lane = 0, kept = 0; lane < 4; lane++)
            if (mask >> lane & 1) table.order[mask][kept++] = 2 * lane | (2 * lane + 1) << 32;
    return table;
}
constexpr Compressions COMPRESSIONS = make_compressions();

ALWAYS_INLINE void compress(u64 *to, vec a, unsigned mask) {
    __m256i low = _mm256_permutevar8x32_epi32(__m256i(a.p[0]), __m256i(load_part(COMPRESSIONS.order[mask & 15])));
    __m256i high = _mm256_permutevar8x32_epi32(__m256i(a.p[1]), __m256i(load_part(COMPRESSIONS.order[mask >> 4])));
    __builtin_memcpy(to, &low, sizeof low);
    __builtin_memcpy(to + popcount(mask & 15), &high, sizeof high);
}
template <int k>
ALWAYS_INLINE vec swap_lanes(vec a) {
    EACH_PART(k == 4 ? a.p[i ^ 1] : part(_mm256_permute4x64_epi64(__m256i(a.p[i]), k == 1 ? 0xb1 : 0x4e)));
}
ALWAYS_INLINE part lookup_part(const u64 *row, part index) {
    part clamped = part(_mm256_min_epi32(_mm256_max_epi32(__m256i(index), __m256i(part{})), __m256i(part{} + 7)));
    __m256i halves = __m256i(clamped << 1 | clamped << 33 | u64(1) << 32);
    __m256d low = _mm256_castsi256_pd(_mm256_permutevar8x32_epi32(__m256i(load_part(row)), halves));
    __m256d high = _mm256_castsi256_pd(_mm256_permutevar8x32_epi32(__m256i(load_part(row + 4)), halves));
    return part(_mm256_castpd_si256(_mm256_blendv_pd(low, high, _mm256_castsi256_pd(__m256i(clamped << 61)))));
}
ALWAYS_INLINE vec lookup(const u64 *row, vec index) { EACH_PART(lookup_part(row, index.p[i])); }

#else

ALWAYS_INLINE u64 lane(const vec &a, int i) { return a.p[i / 2][i % 2]; }
ALWAYS_INLINE part popcount_part(part x) {
    x -= x >> 1 & LOW_BITS;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f;
    x += x >> 32;
    x += x >> 16;
    return (x + (x >> 8)) & 0x7f;
}
ALWAYS_INLINE vec popcount(vec a) { EACH_PART(popcount_part(a.p[i])); }
ALWAYS_INLINE unsigned less(vec a, vec b) {
    vec sign = (a - b) >> 63;
    part pairs = sign.p[0] | sign.p[1] << 2 | sign.p[2] << 4 | sign.p[3] << 6;
    return unsigned(pairs[0] | pairs[1] << 1);
}
ALWAYS_INLINE bool all_ones(vec a) {
    part all = a.p[0] & a.p[1] & a.p[2] & a.p[3];
    return !~(all[0] & all[1]);
}
ALWAYS_INLINE void compress(u64 *to, vec a, unsigned mask) {
#pragma GCC unroll 8
    for (int i = 0; i < LANES; i++) {
        *to = lane(a, i);
        to += mask >> i & 1;
    }
}
template <int k>
ALWAYS_INLINE vec swap_lanes(vec a) {
    EACH_PART((k == 1 ? part{a.p[i][1], a.p[i][0]} : a.p[i ^ k / 2]));
}
ALWAYS_INLINE u64 lookup_lane(const u64 *row, u64 index) {
    int64_t at = int64_t(index);
    return row[at < 0 ? 0 : at > 7 ? 7 : at];
}
ALWAYS_INLINE vec lookup(const u64 *row, vec index) {
    EACH_PART((part{lookup_lane(row, index.p[i][0]), lookup_lane(row, index.p[i][1])}));
}

#endif
#undef EACH_PART

// Hamming distance between packed words.
ALWAYS_INLINE int hamming(u64 a, u64 b) {
    u64 differ = a ^ b;
    return popcount((differ | differ >> 1) & LOW_BITS);
}
ALWAYS_INLINE vec hamming(vec a, vec b) {
    vec differ = a ^ b;
    return popcount((differ | differ >> 1) & splat(LOW_BITS));
}
