// The operations that simd/vec.kernel.h lists, in AVX2. A vec is two registers of four lanes.

template <class T>
HOT_INLINE Register popcount_lanes(Register x) {
    const __m256i table =
        __m256i(Register{POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15, POPCOUNTS_0_TO_7, POPCOUNTS_8_TO_15});
    const __m256i in_low_nibbles = _mm256_shuffle_epi8(table, __m256i(x & LOW_NIBBLES));
    const __m256i in_high_nibbles = _mm256_shuffle_epi8(table, __m256i((x >> 4) & LOW_NIBBLES));
    const __m256i in_bytes = _mm256_add_epi8(in_low_nibbles, in_high_nibbles);
    if constexpr (sizeof(T) == 8) return Register(_mm256_sad_epu8(in_bytes, _mm256_setzero_si256()));
    const __m256i in_byte_pairs = _mm256_maddubs_epi16(in_bytes, _mm256_set1_epi8(1));
    if constexpr (sizeof(T) == 2) return Register(in_byte_pairs);
    return Register(_mm256_madd_epi16(in_byte_pairs, _mm256_set1_epi16(1)));
}

// Lanes are so small that only their lowest bytes can differ.
template <class T>
HOT_INLINE u64 less_lanes(Register x, Register y) {
    return u32(_mm256_movemask_epi8(_mm256_cmpgt_epi8(__m256i(y), __m256i(x))));
}

HOT_INLINE unsigned sign_bits(Register x) { return _mm256_movemask_pd(_mm256_castsi256_pd(__m256i(x))); }

HOT_INLINE unsigned less(vec a, vec b) {
    return sign_bits(a.part[0] - b.part[0]) | (sign_bits(a.part[1] - b.part[1]) << REGISTER_LANES);
}

HOT_INLINE bool all_ones(vec a) {
    return _mm256_testc_si256(__m256i(a.part[0] & a.part[1]), __m256i(~Register{}));
}

// AVX2 permutes by a variable order only in units of 32 bits. So to fetch lane i, a lane of `order` names
// the halves 2i and 2i + 1.
HOT_INLINE Register permute_halves(Register x, Register order) {
    return Register(_mm256_permutevar8x32_epi32(__m256i(x), __m256i(order)));
}

// For each mask of four lanes, the order that moves those lanes to the front.
struct CompressOrders {
    alignas(32) u64 for_mask[16][REGISTER_LANES];
};

constexpr CompressOrders make_compress_orders() {
    CompressOrders orders{};
    for (int mask = 0; mask < 16; mask++) {
        int kept = 0;
        for (u64 lane = 0; lane < REGISTER_LANES; lane++) {
            if (has_bit(mask, lane)) orders.for_mask[mask][kept++] = (2 * lane) | ((2 * lane + 1) << 32);
        }
    }
    return orders;
}
constexpr CompressOrders COMPRESS_ORDERS = make_compress_orders();

HOT_INLINE void compress(u64 *to, vec a, unsigned mask) {
    const unsigned first_mask = mask & 15;
    const unsigned second_mask = mask >> REGISTER_LANES;
    const Register first = permute_halves(a.part[0], load_register(COMPRESS_ORDERS.for_mask[first_mask]));
    const Register second = permute_halves(a.part[1], load_register(COMPRESS_ORDERS.for_mask[second_mask]));
    __builtin_memcpy(to, &first, sizeof first);
    __builtin_memcpy(to + popcount(first_mask), &second, sizeof second);
}

template <int k>
HOT_INLINE vec swap_lanes(vec a) {
    if constexpr (k == 4) {
        return {{a.part[1], a.part[0]}};
    } else {
        constexpr int SOURCES = k == 1 ? 0b10'11'00'01 : 0b01'00'11'10;  // two bits for each lane
        RETURN_FOR_EACH_REGISTER(Register(_mm256_permute4x64_epi64(__m256i(a.part[i]), SOURCES)));
    }
}

HOT_INLINE Register lookup_register(const u64 *row, Register index) {
    const __m256i at_least_zero = _mm256_max_epi32(__m256i(index), __m256i(Register{}));
    const Register clamped = Register(_mm256_min_epi32(at_least_zero, __m256i(Register{} + (LANES - 1))));
    const Register order = (clamped << 1) | (clamped << 33) | single_bit(32);
    const __m256d from_first = _mm256_castsi256_pd(__m256i(permute_halves(load_register(row), order)));
    const __m256d from_second = _mm256_castsi256_pd(__m256i(permute_halves(load_register(row + 4), order)));
    // The blend chooses by the sign, so move there the bit that says which half of the row is meant.
    const __m256d is_in_second = _mm256_castsi256_pd(__m256i(clamped << 61));
    return Register(_mm256_castpd_si256(_mm256_blendv_pd(from_first, from_second, is_in_second)));
}

HOT_INLINE vec lookup(const u64 *row, vec index) {
    RETURN_FOR_EACH_REGISTER(lookup_register(row, index.part[i]));
}

template <class T>
HOT_INLINE u32 nonzero_lanes(Register x) {
    const __m256i zero = _mm256_setzero_si256();
    if constexpr (sizeof(T) == 4) {
        return u8(~_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(__m256i(x), zero))));
    } else {
        const __m256i is_zero = _mm256_cmpeq_epi16(__m256i(x), zero);
        const __m128i bytes =
            _mm_packs_epi16(_mm256_castsi256_si128(is_zero), _mm256_extracti128_si256(is_zero, 1));
        return u16(~_mm_movemask_epi8(bytes));
    }
}

// For each mask of eight lanes, the order that moves those lanes to the front.
struct SelectionOrders {
    alignas(32) u32 of_lanes[256][8];
    alignas(16) u8 of_byte_pairs[256][16];
};

constexpr SelectionOrders make_selection_orders() {
    SelectionOrders orders{};
    for (int mask = 0; mask < 256; mask++) {
        int kept = 0;
        for (int lane = 0; lane < 8; lane++) {
            if (!has_bit(mask, lane)) continue;
            orders.of_lanes[mask][kept] = lane;
            orders.of_byte_pairs[mask][2 * kept] = 2 * lane;
            orders.of_byte_pairs[mask][2 * kept + 1] = 2 * lane + 1;
            kept++;
        }
    }
    return orders;
}
constexpr SelectionOrders SELECTION_ORDERS = make_selection_orders();

// Lanes of 16 bits can be moved only within each half of the register, so the halves are stored apart.
template <class T>
struct LaneSelection {
    __m256i order;
    int kept_of_first_half = 0;

    HOT_INLINE explicit LaneSelection(u32 mask) {
        if constexpr (sizeof(T) == 4) {
            order = _mm256_load_si256((const __m256i *)SELECTION_ORDERS.of_lanes[mask]);
        } else {
            const __m128i first = _mm_load_si128((const __m128i *)SELECTION_ORDERS.of_byte_pairs[u8(mask)]);
            const __m128i second = _mm_load_si128((const __m128i *)SELECTION_ORDERS.of_byte_pairs[mask >> 8]);
            order = _mm256_inserti128_si256(_mm256_castsi128_si256(first), second, 1);
            kept_of_first_half = popcount(u8(mask));
        }
    }

    HOT_INLINE void store(T *to, Register x) const {
        if constexpr (sizeof(T) == 4) {
            _mm256_storeu_si256((__m256i *)to, _mm256_permutevar8x32_epi32(__m256i(x), order));
        } else {
            const __m256i moved = _mm256_shuffle_epi8(__m256i(x), order);
            _mm_storeu_si128((__m128i *)to, _mm256_castsi256_si128(moved));
            _mm_storeu_si128((__m128i *)(to + kept_of_first_half), _mm256_extracti128_si256(moved, 1));
        }
    }
};
