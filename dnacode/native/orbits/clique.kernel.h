// A tabu search for a heavy set of candidate orbits with no conflict, which is a clique of greatest weight in
// the graph of compatible orbits.
//
// Idea. Each step takes a candidate that loses the fewest words, or gains the most, and evicts the chosen
// orbits that conflict with it. An evicted orbit is tabu for a few steps, so that the search does not simply
// undo the move. Now and then it takes a random candidate instead.
//
// Layout. A set of candidates is a bitmap, in the order of `search.candidates`.

class OrbitCliqueSearch {
  public:
    OrbitCliqueSearch(OrbitSearch &search, GroupAction &action)
        : search(search),
          candidates(search.candidates),
          random(search.random),
          meter(search.meter),
          conflict_rows(search, action),
          losses(meter) {}

    // The candidates become these orbits and those of the best code, and the search starts from that code.
    void restart(const std::vector<Orbit> &orbits) {
        // An orbit that is listed twice under different words does no harm: its copies conflict.
        const auto by_word = [](const Orbit &a, const Orbit &b) { return a.word < b.word; };
        const auto have_same_word = [](const Orbit &a, const Orbit &b) { return a.word == b.word; };
        std::vector<Orbit> start = search.best;
        std::sort(start.begin(), start.end(), by_word);
        candidates = orbits;
        candidates.insert(candidates.end(), start.begin(), start.end());
        std::sort(candidates.begin(), candidates.end(), by_word);
        candidates.erase(std::unique(candidates.begin(), candidates.end(), have_same_word), candidates.end());

        conflict_rows.reset();
        width = conflict_rows.width;
        losses.reset(candidates, u32(search.group.size()), width);
        chosen.allocate_zeros(width);
        available.allocate_zeros(width);
        for (size_t candidate = 0; candidate < candidates.size(); candidate++) {
            set_bit(available.data(), candidate);
        }
        for (auto &list : tabu_ending) list.clear();
        chosen_words = 0;
        chosen_orbits = 0;
        has_evicted = false;
        meter.spend(3000 + candidates.size() * (120 + search.group.n));

        for (const Orbit &orbit : start) {
            take(std::lower_bound(candidates.begin(), candidates.end(), orbit, by_word) - candidates.begin());
        }
    }

    void run(u64 steps, u64 budget) {
        const u64 deadline = meter.deadline_after(budget);
        for (; steps > 0 && meter.is_before(deadline) && !candidates.empty(); steps--) {
            make_step();
            step_count++;
        }
        record_if_best();
    }

  private:
    static constexpr int NONE = -1;
    // These were chosen by trial. An evicted orbit is tabu for MIN_TENURE to MAX_TENURE steps.
    static constexpr int MIN_TENURE = 2;
    static constexpr int MAX_TENURE = 15;
    static constexpr u64 steps_between_random_moves(u64 orbits) { return 20 + 3 * orbits; }
    static constexpr u64 steps_between_equal_records(u64 orbits) { return 2 * orbits; }

    OrbitSearch &search;
    std::vector<Orbit> &candidates;
    Random &random;
    WorkMeter &meter;
    ConflictRows conflict_rows;
    Losses losses;

    size_t width = 0;  // of a bitmap, in limbs
    AlignedArray chosen;
    AlignedArray available;                        // neither chosen nor tabu
    std::vector<u32> tabu_ending[MAX_TENURE + 1];  // a ring, with a list for each of the coming steps
    std::vector<u32> evicted;
    u64 chosen_words = 0;
    u64 chosen_orbits = 0;
    u64 step_count = 0;
    u64 last_record_step = 0;
    bool has_evicted = false;  // until then, the search is a greedy fill

    HOT_INLINE std::vector<u32> &tabu_ending_after(u64 steps) {
        return tabu_ending[(step_count + steps) % (MAX_TENURE + 1)];
    }

    void make_step() {
        for (u32 candidate : tabu_ending_after(0)) toggle_bit(available.data(), candidate);
        tabu_ending_after(0).clear();
        const int newcomer = pick_newcomer();
        if (newcomer == NONE) return;
        find_evicted(newcomer);
        if (!evicted.empty()) {
            has_evicted = true;
            record_if_best();
        }
        take(newcomer);
        for (u32 candidate : evicted) evict(candidate);
    }

    int pick_newcomer() {
        if (has_evicted && random.below(steps_between_random_moves(chosen_orbits)) == 0) {
            const int candidate = random.below(candidates.size());
            if (test_bit(available.data(), candidate)) return candidate;
        }
        return random_member(losses.least_among(available.data()));
    }

    // A random bit of the first limb that has any, from a random limb on. NONE if the bitmap is empty.
    int random_member(const u64 *bitmap) {
        size_t limb = random.below(width);
        for (size_t empty_limbs = 1; bitmap[limb] == 0; empty_limbs++) {
            if (empty_limbs == width) return NONE;
            limb = limb + 1 == width ? 0 : limb + 1;
        }
        u64 bits = bitmap[limb];
        for (int skipped = random.below(popcount(bits)); skipped > 0; skipped--) {
            bits = without_lowest_bit(bits);
        }
        return int(64 * limb) + lowest_bit_index(bits);
    }

    void find_evicted(size_t newcomer) {
        evicted.clear();
        const u64 *conflicts = conflict_rows.row_of(newcomer);
        for (size_t first = 0; first < width; first += LANES) {
            if (all_zeros(load(conflicts + first) & load(&chosen[first]))) continue;
            for (size_t limb = first; limb < first + LANES; limb++) {
                for (u64 bits = conflicts[limb] & chosen[limb]; bits != 0; bits = without_lowest_bit(bits)) {
                    evicted.push_back(64 * limb + lowest_bit_index(bits));
                }
            }
        }
    }

    void take(size_t candidate) {
        toggle_bit(chosen.data(), candidate);
        toggle_bit(available.data(), candidate);
        chosen_words += candidates[candidate].size;
        chosen_orbits++;
        losses.add(candidates[candidate].size, conflict_rows.row_of(candidate));
    }

    void evict(u32 candidate) {
        toggle_bit(chosen.data(), candidate);
        chosen_words -= candidates[candidate].size;
        chosen_orbits--;
        losses.subtract(candidates[candidate].size, conflict_rows.row_of(candidate));
        const int tenure = MIN_TENURE + random.below(MAX_TENURE - MIN_TENURE + 1);
        tabu_ending_after(tenure).push_back(candidate);
    }

    // An equally large code replaces the best now and then, so that the next run starts somewhere new.
    void record_if_best() {
        if (chosen_words < search.best_size) return;
        const bool is_too_soon = step_count < last_record_step + steps_between_equal_records(chosen_orbits);
        if (chosen_words == search.best_size && is_too_soon) return;
        last_record_step = step_count;
        search.best_size = chosen_words;
        search.best.clear();
        for (size_t limb = 0; limb < width; limb++) {
            for (u64 bits = chosen[limb]; bits != 0; bits = without_lowest_bit(bits)) {
                search.best.push_back(candidates[64 * limb + lowest_bit_index(bits)]);
            }
        }
    }
};
