// Joins the methods of orbits/orbits.h into one kernel's OrbitSearch. Each file builds on those before it.
#include "simd/counters.kernel.h"

#include "orbits/action.kernel.h"

#include "orbits/block_filter.kernel.h"
#include "orbits/short_orbits.kernel.h"

#include "orbits/listing.kernel.h"

#include "orbits/conflict_rows.kernel.h"
#include "orbits/losses.kernel.h"

#include "orbits/clique.kernel.h"
#include "orbits/repair.kernel.h"

class KernelOrbitSearch final : public OrbitSearch {
  public:
    KernelOrbitSearch(const Group &group, const OrbitConstraints &constraints, u64 seed)
        : OrbitSearch(group, constraints, seed), action(*this), clique(*this, action) {}

    void start_from(Words words) override {
        std::sort(words.begin(), words.end());
        std::vector<bool> is_covered(words.size());
        best.clear();
        best_size = 0;
        for (size_t k = 0; k < words.size(); k++) {
            if (is_covered[k]) continue;
            const size_t size = action.find_orbit(words[k]);
            for (size_t i = 0; i < size; i++) {
                const auto place = std::lower_bound(words.begin(), words.end(), action.images[i]);
                if (place == words.end() || *place != action.images[i]) {
                    throw std::invalid_argument("the group does not keep the code");
                }
                is_covered[place - words.begin()] = true;
            }
            best.push_back({words[k], u32(size)});
            best_size += size;
            meter.spend(150 * size);
        }
    }

    void find_candidates(size_t most, u64 budget) override {
        clique.restart(Listing(*this, action, most).run(budget));
    }

    void choose(u64 steps, u64 budget) override { clique.run(steps, budget); }

    void repair(u64 budget) override { Repair(*this, action).run(budget); }

  private:
    GroupAction action;
    OrbitCliqueSearch clique;
};

static OrbitSearch *new_orbit_search(const Group &group, const OrbitConstraints &constraints, u64 seed) {
    return new KernelOrbitSearch(group, constraints, seed);
}
