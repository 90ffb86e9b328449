// The vector type over which the methods are written.
//
// A `vec` is eight lanes of 64 bits in every kernel, so a method is written once and gives the same result
// everywhere. It is held in one, two or four of the CPU's vector registers.
//
// This file has the operations that the compiler's vector extensions provide. Each kernel's own file adds:
//
//   less(a, b)               Bit i is set where lane i of a is less than lane i of b. Lanes are below 2^63.
//   all_ones(a)              Whether every bit is set.
//   compress(to, a, mask)    Stores the lanes that the mask names, side by side. It may write all 8 places.
//   swap_lanes<k>(a)         Lane i takes the value of lane i ^ k, for k = 1, 2 or 4.
//   lookup(row, index)       Lane i is row[lane i of index], with the index read as signed and clamped to
//                            the range 0 to 7. The index is less than 2^31 in magnitude.
//
// It also adds operations on a single register, whose lanes may be narrower (see simd/lanes.kernel.h):
//
//   popcount_lanes<T>(x)     The number of set bits in each lane of type T.
//   less_lanes<T>(x, y)      Bit i * sizeof(T) is set where lane i of x is less than lane i of y. Lanes are
//                            below 128.
//   nonzero_lanes<T>(x)      Bit i is set where lane i of x is not zero. T has 16 or 32 bits.
//   LaneSelection<T>(mask)   Its `store(to, x)` stores the lanes that such a mask names, side by side. It may
//                            write a whole register. The work that depends only on the mask is done once.

constexpr int LANES = 8;
constexpr unsigned ALL_LANES = 0xff;  // as a mask with a bit for each lane

#if KERNEL == KERNEL_AVX512
constexpr int REGISTER_LANES = 8;
#elif KERNEL == KERNEL_AVX2
constexpr int REGISTER_LANES = 4;
#else
constexpr int REGISTER_LANES = 2;
#endif
constexpr int REGISTERS = LANES / REGISTER_LANES;

typedef u64 Register __attribute__((vector_size(sizeof(u64) * REGISTER_LANES)));

struct vec {
    Register part[REGISTERS];
};

// Returns the vec whose register i is the value of the expression.
// clang-format off
#define RETURN_FOR_EACH_REGISTER(expression)                         \
    vec result;                                                      \
    _Pragma("GCC unroll 4")                                          \
    for (int i = 0; i < REGISTERS; i++) result.part[i] = expression; \
    return result
// clang-format on

HOT_INLINE Register load_register(const u64 *from) {
    Register x;
    __builtin_memcpy(&x, from, sizeof x);
    return x;
}

HOT_INLINE vec load(const u64 *from) { RETURN_FOR_EACH_REGISTER(load_register(from + i * REGISTER_LANES)); }

HOT_INLINE void store(u64 *to, vec a) {
#pragma GCC unroll 4
    for (int i = 0; i < REGISTERS; i++) {
        const Register x = a.part[i];
        __builtin_memcpy(to + i * REGISTER_LANES, &x, sizeof x);
    }
}

// The same value in every lane.
HOT_INLINE vec splat(u64 x) { RETURN_FOR_EACH_REGISTER(Register{} + x); }

HOT_INLINE vec operator|(vec a, vec b) { RETURN_FOR_EACH_REGISTER(a.part[i] | b.part[i]); }
HOT_INLINE vec operator&(vec a, vec b) { RETURN_FOR_EACH_REGISTER(a.part[i] & b.part[i]); }
HOT_INLINE vec operator^(vec a, vec b) { RETURN_FOR_EACH_REGISTER(a.part[i] ^ b.part[i]); }
HOT_INLINE vec operator+(vec a, vec b) { RETURN_FOR_EACH_REGISTER(a.part[i] + b.part[i]); }
HOT_INLINE vec operator-(vec a, vec b) { RETURN_FOR_EACH_REGISTER(a.part[i] - b.part[i]); }
HOT_INLINE vec operator~(vec a) { RETURN_FOR_EACH_REGISTER(~a.part[i]); }
HOT_INLINE vec operator<<(vec a, int bits) { RETURN_FOR_EACH_REGISTER(a.part[i] << bits); }
HOT_INLINE vec operator>>(vec a, int bits) { RETURN_FOR_EACH_REGISTER(a.part[i] >> bits); }

ALWAYS_INLINE int popcount(u64 x) {
#if KERNEL == KERNEL_PORTABLE
    return portable_popcount(x);
#else
    return __builtin_popcountll(x);
#endif
}

// The numbers of set bits in 0 to 7 and in 8 to 15, a byte for each. The x86 kernels look nibbles up here.
constexpr u64 POPCOUNTS_0_TO_7 = 0x0302020102010100;
constexpr u64 POPCOUNTS_8_TO_15 = 0x0403030203020201;

#if KERNEL == KERNEL_AVX512
#include "simd/avx512.kernel.h"
#elif KERNEL == KERNEL_AVX2
#include "simd/avx2.kernel.h"
#else
#include "simd/portable.kernel.h"
#endif

// The number of set bits in each lane.
HOT_INLINE vec popcount(vec a) { RETURN_FOR_EACH_REGISTER(popcount_lanes<u64>(a.part[i])); }

#undef RETURN_FOR_EACH_REGISTER

HOT_INLINE bool all_zeros(vec a) { return all_ones(~a); }

// Sets these bits in eight limbs of a bitmap.
HOT_INLINE void set_bits(u64 *to, vec bits) { store(to, load(to) | bits); }

// The lanes that are in use in the last vector of a list of `count` items, for a count of at least 1.
ALWAYS_INLINE unsigned lanes_in_last_vector(size_t count) {
    return ALL_LANES >> (round_up(count, LANES) - count);
}
