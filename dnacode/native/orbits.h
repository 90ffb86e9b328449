// Codes that are unions of a group's orbits. The methods are in orbit_listing.h (which orbits are
// codes), orbit_clique.h (a heavy set of them with no conflict) and orbit_repair.h (one orbit more).
#pragma once
#include <memory>
#include <numeric>

#include "balls.h"
#include "heartbeat.h"
#include "random.h"
#include "symmetry.h"

namespace dnacode {

struct Orbit {
    u64 word;
    u32 size;
    u32 rank;  // while listing: the lowest ranks are kept
};

// One group, and the best code found under it. Work is counted in rough nanoseconds, the same in
// every kernel, so that a budget gives the same result everywhere.
class OrbitSearch {
  public:
    const Group group;
    const int n, d, low, high;
    const bool mirror;  // the first generator, and so its conjugates, must move every word
    std::vector<Orbit> best, candidates;
    u64 best_size = 0, work = 0;
    bool exhaustive = false;  // whether the candidates are all there are

    OrbitSearch(const Group &group, int d, int low, int high, bool mirror, u64 seed, Heartbeat *heartbeat)
        : group(group), n(group.n), d(d), low(low), high(high), mirror(mirror), random(seed), heartbeat(heartbeat) {}
    virtual ~OrbitSearch() = default;

    // Takes the words of a code that the group keeps as the best so far.
    virtual void start_from(Words words) = 0;
    // Finds up to `cap` orbits that are codes. Beside a code, those that conflict least with it.
    virtual void list(size_t cap, u64 budget) = 0;
    // Goes on with the tabu search among them.
    virtual void choose(u64 steps, u64 budget) = 0;
    // Adds whole orbits to the best code, changing letters until no conflict is left.
    virtual void repair(u64 budget) = 0;

  protected:
    Random random;
    void spend(u64 nanoseconds) { work += nanoseconds, heartbeat->tick(nanoseconds); }

  private:
    Heartbeat *heartbeat;
};

// An uninitialised array of 64-bit words that starts on a cache line.
class Lines {
  public:
    void allocate(size_t words) {
        memory.reset(new u64[words + 8]);
        start = memory.get() + -(uintptr_t(memory.get()) / 8) % 8;
    }
    void zeros(size_t words) { allocate(words), std::fill_n(start, words, 0); }
    u64 *operator+(size_t offset) const { return start + offset; }
    u64 &operator[](size_t offset) const { return start[offset]; }

  private:
    std::unique_ptr<u64[]> memory;
    u64 *start = nullptr;
};

inline bool by_word(const Orbit &a, const Orbit &b) { return a.word < b.word; }
inline bool by_rank(const Orbit &a, const Orbit &b) { return a.rank != b.rank ? a.rank < b.rank : a.word < b.word; }

}  // namespace dnacode

#define METHOD "orbit_methods.h"
#include "each_kernel.h"

namespace dnacode {
inline OrbitSearch *new_orbit_search(int kernel, int n, const std::vector<u8> &generators, int d, int low, int high,
                                     bool mirror, u64 seed, Heartbeat *heartbeat) {
    if (d < 1 || d > n || low < 0 || low > high || high > n || (mirror && generators.empty()))
        throw std::invalid_argument("d, the GC range or the mirror is out of bounds");
    return DISPATCH(kernel, make_search(group_from(n, generators), d, low, high, mirror, seed, heartbeat));
}
}  // namespace dnacode
