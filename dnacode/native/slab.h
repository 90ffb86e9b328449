// A slab is a run of up to 2^16 neighbouring candidates of a lexicode scan, with one bit for each
// that says whether it is blocked. _core.pyx walks the slabs; the routines here fill them in.
//
// Words are held as their ranks in the scan:
//   letter orders   two bits a letter, first letter highest; a slab is the last eight letters
//   factored order  template << n | fill; a slab is the last min(n, 16) bits of the fill
//
// A codeword's slack is d - 1 less its distance from what the slab's candidates share: it blocks
// those that differ from it in at most that many more places. Codewords are scattered into one
// plane of bits for each slack. Then, a position at a time, each plane takes in the neighbours of
// the plane above, so that the cost of a slab hardly depends on how large the balls are.
#pragma once
#include <algorithm>
#include <vector>

#include "balls.h"

namespace dnacode {

constexpr int SLAB_BITS = 16;
constexpr int SLAB_WORDS = 1 << (SLAB_BITS - 6);
constexpr int PLANES = 8;
constexpr int LIST_PADDING = 8;  // lists of words may be read and written this far past their end
constexpr int BUNDLED_D = 4;     // up to this distance, a template may have enough words for a bundle

// Distance from a prefix: popcount((z | z >> shift) & fold), where z = (word ^ rank) & known.
struct Probe {
    u64 rank, known, fold;
    int shift;
    int d;
    int open;  // positions that the prefix does not settle
};

struct Slab {
    alignas(64) u64 blocked[SLAB_WORDS];
    alignas(64) u64 planes[PLANES * (SLAB_WORDS + 8)];  // all zero between calls
    alignas(64) u64 barred[48][16];  // letter orders: five last letters of wrong GC, by the GC before them
    u8 gc_of_three[64];              // letter orders: the GC-content of three letters
    Probe probe;
    int bits;  // the slab has 2^bits candidates
    int gc;    // letter orders: the row of `barred` for the slab's prefix

    // Where a slab is a whole template, its codewords are listed as one entry, a bundle: the first of them,
    // with the number (from 1) of a bitmap of their fills in the upper half. Its distance from any prefix
    // is that of each of them.
    std::vector<u64> bitmaps;

    size_t bitmap_size() const { return std::max(1 << bits >> 6, 8); }
    const u64 *fills_of(u64 entry) const {
        return bitmaps.empty() || !(entry >> 32) ? nullptr : &bitmaps[((entry >> 32) - 1) * bitmap_size()];
    }
    // Given this slab's new words, each followed by its mirror images, bundles them in place if they are
    // many. Returns the number of entries.
    size_t bundle(u64 *words, size_t count, int mirrors) {
        const size_t kinds = 1 + mirrors;
        if (probe.d > BUNDLED_D || 2 * count < kinds * bitmap_size() + 8) return count;
        for (size_t kind = 0; kind < kinds; kind++) {
            bitmaps.resize(bitmaps.size() + bitmap_size());
            u64 *fills = &bitmaps[bitmaps.size() - bitmap_size()];
            for (size_t i = kind; i < count; i += kinds)
                fills[(words[i] & low_mask(bits)) >> 6] |= u64(1) << (words[i] & 63);
            words[kind] |= u64(bitmaps.size() / bitmap_size()) << 32;
        }
        return kinds;
    }
};

struct Routines {
    // Copies the words within d - 1 of the prefix to `kept` and returns their number, or -1 if
    // one of them blocks everything under the prefix.
    ptrdiff_t (*filter)(const Probe *, const u64 *words, size_t count, u64 *kept);
    // Sets `blocked` from all the words so far. False if one of them blocks the whole slab.
    bool (*block)(Slab *, const u64 *words, size_t count);
    // Adds one new word to `blocked`; candidates before `from` may be left out.
    void (*stamp)(Slab *, u64 word, int from);
    // The first free candidate at or after `from`; at least `to` if there is none before that.
    int (*next_free)(const Slab *, int from, int to);
};

}  // namespace dnacode

#define METHOD "slab_routines.h"
#include "each_kernel.h"

namespace dnacode {
inline Routines routines_for(int kernel, bool factored) { return DISPATCH(kernel, routines(factored)); }
}  // namespace dnacode
