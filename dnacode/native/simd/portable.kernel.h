// The operations that simd/vec.kernel.h lists, for any CPU. A vec is four registers of two lanes, which the
// compiler turns into SSE2, NEON or ordinary instructions.

// Adds up pairs of bits, then nibbles, and then the bytes of each lane into its lowest byte.
template <class T>
HOT_INLINE Register popcount_lanes(Register bits) {
    typedef T Lanes __attribute__((vector_size(sizeof(Register))));
    Lanes x = Lanes(bits);
    x -= (x >> 1) & T(EVEN_BITS);
    x = (x & T(EVEN_BIT_PAIRS)) + ((x >> 2) & T(EVEN_BIT_PAIRS));
    x = (x + (x >> 4)) & T(LOW_NIBBLES);
    if constexpr (sizeof(T) > 4) x += x >> 32;
    if constexpr (sizeof(T) > 2) x += x >> 16;
    return Register((x + (x >> 8)) & 0x7f);
}

// Lanes are below 128, so bit 7 of a difference is its sign.
template <class T>
HOT_INLINE u64 less_lanes(Register x, Register y) {
    typedef T Lanes __attribute__((vector_size(sizeof(Register))));
    const Lanes signs = (Lanes(x) - Lanes(y)) & 0x80;
    if ((Register(signs)[0] | Register(signs)[1]) == 0) return 0;
    u64 mask = 0;
    for (size_t i = 0; i < sizeof(Register) / sizeof(T); i++) mask |= u64(signs[i] >> 7) << (i * sizeof(T));
    return mask;
}

HOT_INLINE unsigned less(vec a, vec b) {
    const vec signs = (a - b) >> 63;
    const Register even_and_odd =
        signs.part[0] | (signs.part[1] << 2) | (signs.part[2] << 4) | (signs.part[3] << 6);
    return unsigned(even_and_odd[0] | (even_and_odd[1] << 1));
}

HOT_INLINE bool all_ones(vec a) {
    const Register common = a.part[0] & a.part[1] & a.part[2] & a.part[3];
    return (common[0] & common[1]) == ALL_BITS;
}

// Every lane is written, so that there is no branch. One that is not wanted is overwritten by the next.
HOT_INLINE void compress(u64 *to, vec a, unsigned mask) {
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
        *to = a.part[lane / REGISTER_LANES][lane % REGISTER_LANES];
        to += bit_at(mask, lane);
    }
}

template <int k>
HOT_INLINE vec swap_lanes(vec a) {
    if constexpr (k == 1) {
        RETURN_FOR_EACH_REGISTER((Register{a.part[i][1], a.part[i][0]}));
    } else {
        RETURN_FOR_EACH_REGISTER(a.part[i ^ (k / REGISTER_LANES)]);
    }
}

HOT_INLINE u64 lookup_lane(const u64 *row, u64 index) {
    const int64_t at_least_zero = int64_t(index) < 0 ? 0 : int64_t(index);
    return row[at_least_zero < LANES ? at_least_zero : LANES - 1];
}

HOT_INLINE vec lookup(const u64 *row, vec index) {
    RETURN_FOR_EACH_REGISTER(
        (Register{lookup_lane(row, index.part[i][0]), lookup_lane(row, index.part[i][1])}));
}

template <class T>
HOT_INLINE u32 nonzero_lanes(Register x) {
    typedef T Lanes __attribute__((vector_size(sizeof(Register))));
    Lanes own_bits;
    for (size_t i = 0; i < sizeof(Register) / sizeof(T); i++) own_bits[i] = T(single_bit(i));
    const Register bits = Register(own_bits & Lanes(Lanes(x) != 0));
    u64 mask = bits[0] | bits[1];
    mask |= mask >> 32;
    if constexpr (sizeof(T) == 2) mask |= mask >> 16;
    return u8(mask);
}

template <class T>
struct LaneSelection {
    static constexpr size_t COUNT = sizeof(Register) / sizeof(T);
    size_t places[COUNT];  // as in `compress`, a lane that is not wanted is overwritten by the next

    HOT_INLINE explicit LaneSelection(u32 mask) {
        size_t place = 0;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < COUNT; lane++) {
            places[lane] = place;
            place += bit_at(mask, lane);
        }
    }

    HOT_INLINE void store(T *to, Register x) const {
        T lanes[COUNT];
        __builtin_memcpy(lanes, &x, sizeof x);
#pragma GCC unroll 8
        for (size_t lane = 0; lane < COUNT; lane++) to[places[lane]] = lanes[lane];
    }
};
