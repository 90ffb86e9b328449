// Compiles the header named by METHOD once for each kernel, after vec.h, in the namespaces
// dnacode::portable, dnacode::avx2 and dnacode::avx512. Include it once in an extension.
// METHOD has no include guard, and system headers must be included before this one.
#include "cpu.h"

#define KERNEL KERNEL_PORTABLE
namespace dnacode::portable {
#include "vec.h"
#include METHOD
}
#undef KERNEL

#if DNACODE_X86_KERNELS

#define PRAGMA(text) _Pragma(#text)
#if defined(DNACODE_SIMDE)
#define BEGIN_TARGET(features)
#define END_TARGET
#elif defined(__clang__)
#define BEGIN_TARGET(features) \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(features) PRAGMA(GCC push_options) PRAGMA(GCC target(features))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

#define KERNEL KERNEL_AVX2
BEGIN_TARGET("avx2,bmi,bmi2,popcnt")
namespace dnacode::avx2 {
#include "vec.h"
#include METHOD
}
END_TARGET
#undef KERNEL

#define KERNEL KERNEL_AVX512
BEGIN_TARGET("avx512f,avx512bw,avx512dq,avx512vl,avx2,bmi,bmi2,popcnt")
namespace dnacode::avx512 {
#include "vec.h"
#include METHOD
}
END_TARGET
#undef KERNEL

#endif
#undef METHOD
