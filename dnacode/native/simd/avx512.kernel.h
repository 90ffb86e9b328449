// The operations that simd/vec.kernel.h lists, in AVX-512. A vec is one register.

HOT_INLINE __m512i whole(vec a) { return __m512i(a.part[0]); }
HOT_INLINE vec as_vec(__m512i x) { return {{Register(x)}}; }

template <class T>
HOT_INLINE Register popcount_lanes(Register x) {
    const __m512i table =
        __m512i(Register{POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15, POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15,
                         POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15, POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15});
    const __m512i in_low_nibbles = _mm512_shuffle_epi8(table, __m512i(x & LOW_NIBBLES));
    const __m512i in_high_nibbles = _mm512_shuffle_epi8(table, __m512i((x >> 4) & LOW_NIBBLES));
    const __m512i in_bytes = _mm512_add_epi8(in_low_nibbles, in_high_nibbles);
    if constexpr (sizeof(T) == 8) return Register(_mm512_sad_epu8(in_bytes, _mm512_setzero_si512()));
    const __m512i in_byte_pairs = _mm512_maddubs_epi16(in_bytes, _mm512_set1_epi8(1));
    if constexpr (sizeof(T) == 2) return Register(in_byte_pairs);
    return Register(_mm512_madd_epi16(in_byte_pairs, _mm512_set1_epi16(1)));
}

// Lanes are so small that only their lowest bytes can differ.
template <class T>
HOT_INLINE u64 less_lanes(Register x, Register y) {
    return _mm512_cmpgt_epi8_mask(__m512i(y), __m512i(x));
}

HOT_INLINE unsigned less(vec a, vec b) { return _mm512_cmpgt_epi64_mask(whole(b), whole(a)); }

HOT_INLINE bool all_ones(vec a) {
    return _mm512_cmpeq_epi64_mask(whole(a), whole(splat(ALL_BITS))) == ALL_LANES;
}

HOT_INLINE void compress(u64 *to, vec a, unsigned mask) {
    store(to, as_vec(_mm512_maskz_compress_epi64(mask, whole(a))));
}

template <int k>
HOT_INLINE vec swap_lanes(vec a) {
    const Register sources = Register{0, 1, 2, 3, 4, 5, 6, 7} ^ k;
    return as_vec(_mm512_permutexvar_epi64(__m512i(sources), whole(a)));
}

HOT_INLINE vec lookup(const u64 *row, vec index) {
    const __m512i at_least_zero = _mm512_max_epi32(whole(index), whole(splat(0)));
    const __m512i clamped = _mm512_min_epi32(at_least_zero, whole(splat(LANES - 1)));
    return as_vec(_mm512_permutexvar_epi64(clamped, whole(load(row))));
}

template <class T>
HOT_INLINE u32 nonzero_lanes(Register x) {
    if constexpr (sizeof(T) == 4) return _mm512_test_epi32_mask(__m512i(x), __m512i(x));
    return _mm512_test_epi16_mask(__m512i(x), __m512i(x));
}

// Not every CPU with AVX-512 can compress lanes of 16 bits. So their numbers are compressed as two registers
// of 32-bit lanes, and joined into one order.
template <class T>
struct LaneSelection {
    typedef u16 Narrow __attribute__((vector_size(sizeof(Register))));
    typedef u32 Wide __attribute__((vector_size(sizeof(Register))));
    __m512i order;

    HOT_INLINE explicit LaneSelection(u32 mask) {
        constexpr Wide NUMBERS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        order = _mm512_maskz_compress_epi32(u16(mask), __m512i(NUMBERS));
        if constexpr (sizeof(T) == 2) {
            constexpr Narrow PLACES = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                       16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
            const __m512i second = _mm512_maskz_compress_epi32(mask >> 16, __m512i(NUMBERS + 16));
            const u16 kept_of_first = popcount(u16(mask));
            const Narrow wide_lanes = PLACES < kept_of_first ? PLACES : PLACES + u16(16 - kept_of_first);
            order = _mm512_permutex2var_epi16(order, __m512i(wide_lanes + wide_lanes), second);
        }
    }

    HOT_INLINE void store(T *to, Register x) const {
        const __m512i moved = sizeof(T) == 4 ? _mm512_permutexvar_epi32(order, __m512i(x))
                                             : _mm512_permutexvar_epi16(order, __m512i(x));
        __builtin_memcpy(to, &moved, sizeof moved);
    }
};
