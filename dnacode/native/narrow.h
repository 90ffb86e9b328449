// Lanes of 16, 32 or 64 bits in one register, for methods that want more lanes than a `vec` has.
// Like vec.h, it is included once for each kernel.

template <class T>
struct Lanes {
    typedef T type __attribute__((vector_size(sizeof(part))));
    static constexpr size_t COUNT = sizeof(part) / sizeof(T);

    static ALWAYS_INLINE type load(const T *from) {
        type x;
        __builtin_memcpy(&x, from, sizeof x);
        return x;
    }

    static ALWAYS_INLINE type least(type x, type y) { return x < y ? x : y; }

    // What each kernel supplies:
    //   ones(x)      the number of set bits in each lane
    //   below(x, y)  bit i * sizeof(T) is set where lane i of x < lane i of y; lanes are below 128

#if KERNEL == KERNEL_AVX512
    static ALWAYS_INLINE type ones(type x) {
        const __m512i table = _mm512_set4_epi32(0x04030302, 0x03020201, 0x03020201, 0x02010100);
        __m512i bytes = _mm512_add_epi8(_mm512_shuffle_epi8(table, __m512i(x & NIBBLES)),
                                        _mm512_shuffle_epi8(table, __m512i(x >> 4 & NIBBLES)));
        if constexpr (sizeof(T) == 8) return type(_mm512_sad_epu8(bytes, _mm512_setzero_si512()));
        __m512i pairs = _mm512_maddubs_epi16(bytes, _mm512_set1_epi8(1));
        return type(sizeof(T) == 2 ? pairs : _mm512_madd_epi16(pairs, _mm512_set1_epi16(1)));
    }
    static ALWAYS_INLINE u64 below(type x, type y) { return _mm512_cmpgt_epi8_mask(__m512i(y), __m512i(x)); }
#elif KERNEL == KERNEL_AVX2
    static ALWAYS_INLINE type ones(type x) {
        const __m256i table =
            __m256i(part{0x0302020102010100, 0x0403030203020201, 0x0302020102010100, 0x0403030203020201});
        __m256i bytes = _mm256_add_epi8(_mm256_shuffle_epi8(table, __m256i(x & NIBBLES)),
                                        _mm256_shuffle_epi8(table, __m256i(x >> 4 & NIBBLES)));
        if constexpr (sizeof(T) == 8) return type(_mm256_sad_epu8(bytes, _mm256_setzero_si256()));
        __m256i pairs = _mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1));
        return type(sizeof(T) == 2 ? pairs : _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
    }
    static ALWAYS_INLINE u64 below(type x, type y) {
        return u32(_mm256_movemask_epi8(_mm256_cmpgt_epi8(__m256i(y), __m256i(x))));
    }
#else
    static ALWAYS_INLINE type ones(type x) {
        x -= x >> 1 & T(LOW_BITS);
        x = (x & T(0x3333333333333333)) + (x >> 2 & T(0x3333333333333333));
        x = (x + (x >> 4)) & NIBBLES;
        if constexpr (sizeof(T) > 4) x += x >> 32;
        if constexpr (sizeof(T) > 2) x += x >> 16;
        return (x + (x >> 8)) & 0x7f;
    }
    static ALWAYS_INLINE u64 below(type x, type y) {
        type signs = (x - y) & 0x80;
        if (!(part(signs)[0] | part(signs)[1])) return 0;
        u64 mask = 0;
        for (size_t i = 0; i < COUNT; i++) mask |= u64(signs[i] >> 7) << i * sizeof(T);
        return mask;
    }
#endif

  private:
    static constexpr T NIBBLES = T(0x0f0f0f0f0f0f0f0f);
};
