// The kernels, and which of them this build and this CPU can run.
// With -DDNACODE_SIMDE the x86 kernels are emulated, so that any CPU can test them.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>

#if defined(DNACODE_SIMDE)
#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_INLINE
#include <simde/x86/avx512.h>
#undef _mm512_madd_epi16  // SIMDe 0.7.4 gives this alias four parameters
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#define DNACODE_X86_KERNELS 1
#elif defined(__x86_64__)
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wuninitialized"  // GCC 12 warns about its own intrinsics
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#define DNACODE_X86_KERNELS 1
#else
#define DNACODE_X86_KERNELS 0
#endif

#define KERNEL_PORTABLE 0
#define KERNEL_AVX2 1
#define KERNEL_AVX512 2
#if defined(DNACODE_SIMDE)
#define ALWAYS_INLINE inline  // forced, it makes the sanitizers' build take many minutes
#else
#define ALWAYS_INLINE inline __attribute__((always_inline))
#endif

namespace dnacode {

using u8 = uint8_t;
using u32 = uint32_t;
using u64 = uint64_t;

constexpr u64 LOW_BITS = 0x5555555555555555;  // the low bit of each packed letter

// The lowest `count` bits, for 0 <= count <= 64.
constexpr u64 low_mask(int count) { return count >= 64 ? ~u64(0) : (u64(1) << count) - 1; }

inline bool kernel_runs(int kernel) {
#if defined(DNACODE_SIMDE)
    return kernel >= KERNEL_PORTABLE && kernel <= KERNEL_AVX512;
#elif DNACODE_X86_KERNELS
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return kernel == KERNEL_PORTABLE || (kernel == KERNEL_AVX2 && avx2) ||
           (kernel == KERNEL_AVX512 && avx512);
#else
    return kernel == KERNEL_PORTABLE;
#endif
}

inline int checked_kernel(int kernel) {
    if (!kernel_runs(kernel)) throw std::invalid_argument("this CPU does not run that kernel");
    return kernel;
}

}  // namespace dnacode

// DISPATCH(kernel, f(x)) calls the f that each_kernel.h compiled for that kernel.
#if DNACODE_X86_KERNELS
#define DISPATCH(kernel, ...)                                                  \
    (dnacode::checked_kernel(kernel) == KERNEL_AVX512 ? dnacode::avx512::__VA_ARGS__ \
     : (kernel) == KERNEL_AVX2                        ? dnacode::avx2::__VA_ARGS__   \
                                                      : dnacode::portable::__VA_ARGS__)
#else
#define DISPATCH(kernel, ...) (dnacode::checked_kernel(kernel), dnacode::portable::__VA_ARGS__)
#endif
