// Additive codes that a group of linear maps keeps, and their best slices of constant GC-content.
// Words are planes, as in symmetry.h, and add by XOR. The methods are in additive_methods.h.
#pragma once
#include "heartbeat.h"
#include "random.h"
#include "symmetry.h"

namespace dnacode {

// A binary space in echelon form. Each row may carry a tag, which is combined as the rows are.
class Span {
  public:
    int dimension = 0;
    u64 rows[64], tags[64];

    u64 reduce(u64 v, u64 &tag) const {
        for (int k = 0; k < dimension; k++) {
            const u64 hit = -u64((v & rows[k] & -rows[k]) != 0);
            v ^= rows[k] & hit, tag ^= tags[k] & hit;
        }
        return v;
    }
    u64 reduce(u64 v) const {
        u64 tag = 0;
        return reduce(v, tag);
    }
    // False if v was in the space already; `tag` is then that of a combination equal to zero.
    bool add(u64 v, u64 &tag) {
        if (!(v = reduce(v, tag))) return false;
        rows[dimension] = v, tags[dimension++] = tag;
        return true;
    }
    bool add(u64 v) {
        u64 tag = 0;
        return add(v, tag);
    }
    Words basis() const { return Words(rows, rows + dimension); }
};

inline u64 combine(const Words &basis, u64 choice) {
    u64 sum = 0;
    for (u64 row : basis) sum ^= row & -(choice & 1), choice >>= 1;
    return sum;
}

// The words of a code, relabelled, plus an offset; `size` of them have the right GC-content.
struct Slice {
    Words basis;
    u64 offset = 0;
    double size = 0;
};

struct Budget {
    u64 work, limit;
    Heartbeat *heartbeat;
    void spend(u64 nanoseconds) { work += nanoseconds, heartbeat->tick(nanoseconds); }
    bool left() const { return work < limit; }
};

}  // namespace dnacode

#define METHOD "additive_methods.h"
#include "each_kernel.h"

namespace dnacode {

inline Words grow_code(int kernel, int n, const std::vector<u8> &generators, int d, int least, u64 seed,
                       Budget &budget) {
    const Group group = group_from(n, generators);
    return DISPATCH(kernel, Grower(group, d, seed, budget).run(least));
}

inline Slice best_slice(int kernel, int n, int low, int high, bool mirror, const Words &basis, u64 seed,
                        Budget &budget) {
    if (n < 1 || n > 32 || basis.size() > 2u * n) throw std::invalid_argument("the basis does not fit the length");
    for (u64 row : basis)
        if (row & ~(low_mask(n) << 32 | low_mask(n))) throw std::invalid_argument("a row is longer than n");
    return DISPATCH(kernel, Slicer(n, low, high, mirror, basis, seed, budget).run());
}

}  // namespace dnacode
