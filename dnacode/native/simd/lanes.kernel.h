// One register as lanes of type T, which has 16, 32 or 64 bits. It is for methods on short words, which
// want more lanes than a `vec` has. Unlike that of a `vec`, the number of lanes depends on the kernel.

template <class T>
struct Lanes {
    typedef T Vector __attribute__((vector_size(sizeof(Register))));
    static constexpr size_t COUNT = sizeof(Register) / sizeof(T);

    static HOT_INLINE Vector load(const T *from) {
        Vector x;
        __builtin_memcpy(&x, from, sizeof x);
        return x;
    }

    // The first `count` lanes have every bit set, and the others none. A greater count than COUNT will do.
    static HOT_INLINE Vector first_lanes(size_t count) {
        static constexpr T ONES = T(~T(0));
        static constexpr struct Window {
            T lanes[2 * COUNT] = {};
            constexpr Window() {
                for (size_t i = 0; i < COUNT; i++) lanes[i] = ONES;
            }
        } window;
        return load(window.lanes + COUNT - (count < COUNT ? count : COUNT));
    }

    // Bit i is set where lane i is not zero.
    static HOT_INLINE u32 nonzero(Vector x) { return nonzero_lanes<T>(Register(x)); }

    static HOT_INLINE Vector splat(T value) { return Vector{} + value; }
    static HOT_INLINE Vector min(Vector x, Vector y) { return x < y ? x : y; }
    static HOT_INLINE Vector popcount(Vector x) { return Vector(popcount_lanes<T>(Register(x))); }

    // A mask of the lanes in which x is less than y, to be read with `first_lane`. Lanes are below 128.
    static HOT_INLINE u64 less(Vector x, Vector y) { return less_lanes<T>(Register(x), Register(y)); }
    static HOT_INLINE size_t first_lane(u64 mask) { return lowest_bit_index(mask) / sizeof(T); }
};
