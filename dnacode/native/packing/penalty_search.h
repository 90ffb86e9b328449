// A local search for a heavy choice of words with no conflict, which passes through choices that have some.
//
// Idea. It holds a choice that is heavier than the best so far, and tries to rid it of conflicts. A step
// takes the cheapest word and gives up the dearer word of some conflict. A word's cost is the weight of the
// chosen words that conflict with it, less its own, plus a penalty for each of those pairs. A pair's penalty
// grows at each step that both its words stay chosen, so the search leaves the places where it is stuck. The
// penalties on pairs are from Cai, Su, Luo and Sattar, "NuMVC", J. Artif. Intell. Res. 46 (2013).
//
// Layout. Each word has a 64-bit key. From the top it holds two flags, the cost, and the step at which the
// word last moved. So the least key is that of the cheapest word that may be taken, and of the longest idle
// among equals. Each block of keys has a floor, which none of them is below.
//
// Preconditions. `Graph` has `neighbours(id)`, which includes the word itself, and `weight(id)` and
// `is_barred(id)`. The constants were chosen by trial. Changing one changes which words a seed gives.
#pragma once
#include <tuple>

#include "common/random.h"
#include "packing/conflicts.h"

namespace dnacode {

template <class Graph>
class PenaltySearch {
  public:
    PenaltySearch(Graph &graph, size_t count, u32 greatest_weight, u64 seed, WorkMeter &meter)
        : graph(graph),
          meter(meter),
          random(seed),
          keys(round_up(count, BLOCK), RESTING),
          floors(keys.size() / BLOCK),
          penalties(count) {
        for (u32 id = 0; id < count; id++) {
            if (graph.is_barred(id)) continue;
            keys[id] = (greatest_weight - graph.weight(id)) * ONE_COST + random.below(FIRST_STEP);
        }
        meter.spend(10 * count);
    }

    // Returns the heaviest choice without conflict that it saw. `start` must have none.
    Ids run(const Ids &start, u64 budget) {
        const u64 deadline = meter.deadline_after(budget);
        for (u32 id : start) take(id);
        while (true) {
            take_until_heavier_than_best();
            const bool has_taken_all = conflicts.empty() && resting.empty();
            if (has_taken_all || !meter.is_before(deadline)) return best;
            for (u32 id : resting) lower_key(id, RESTING);
            resting.clear();
            raise_penalties();
            while (chosen_weight > best_weight && !conflicts.empty()) give_up(dearer(random.pick(conflicts)));
            step++;
        }
    }

  private:
    struct Conflict {
        u32 one;
        u32 other;
    };
    struct Penalty {
        u32 other;
        u32 amount;
    };

    // The parts of a key.
    static constexpr u64 CHOSEN = u64(1) << 63;
    static constexpr u64 RESTING = u64(1) << 62;  // it has just been given up, or it is barred
    static constexpr u64 ONE_COST = u64(1) << 32;

    static constexpr u32 NONE = ~u32(0);  // in place of an id
    static constexpr size_t BLOCK = 64;
    // The words start as if they had moved at random steps before this one.
    static constexpr u32 FIRST_STEP = 1 << 16;
    // When the penalties come to so much for each word, each is divided by the next number.
    static constexpr u64 MOST_PENALTY_PER_WORD = 40;
    static constexpr u32 FADING = 3;

    Graph &graph;
    WorkMeter &meter;
    Random random;
    std::vector<u64> keys;
    std::vector<u64> floors;
    std::vector<std::vector<Penalty>> penalties;  // a pair is listed under both of its words
    u64 total_penalty = 0;
    u32 step = FIRST_STEP;

    Ids chosen;
    u64 chosen_weight = 0;
    std::vector<Conflict> conflicts;  // among the chosen words
    Ids resting;
    Ids best;
    u64 best_weight = 0;

    ALWAYS_INLINE bool is_chosen(u32 id) const { return (keys[id] & CHOSEN) != 0; }
    ALWAYS_INLINE u32 last_moved(u32 id) const { return u32(keys[id]); }

    ALWAYS_INLINE void lower_key(u32 id, u64 by) {
        keys[id] -= by;
        floors[id / BLOCK] = std::min(floors[id / BLOCK], keys[id]);
    }

    // NONE if every word is chosen or resting.
    u32 cheapest() {
        while (!floors.empty()) {
            const size_t block = std::min_element(floors.begin(), floors.end()) - floors.begin();
            const u64 *first = &keys[block * BLOCK];
            const u64 *least = std::min_element(first, first + BLOCK);
            meter.spend(2 * (BLOCK + floors.size()));
            if (*least == floors[block]) return *least < RESTING ? u32(least - keys.data()) : NONE;
            floors[block] = *least;
        }
        return NONE;
    }

    // The word that has just been taken is spared. Of two that cost the same, the longer idle is the dearer.
    u32 dearer(Conflict conflict) const {
        const auto rank = [&](u32 id) {
            return std::make_tuple(last_moved(id) != step, keys[id] / ONE_COST, step - last_moved(id));
        };
        return rank(conflict.one) > rank(conflict.other) ? conflict.one : conflict.other;
    }

    void take_until_heavier_than_best() {
        while (chosen_weight <= best_weight || conflicts.empty()) {
            if (conflicts.empty() && chosen_weight >= best_weight) {
                best = chosen;
                best_weight = chosen_weight;
            }
            const u32 id = cheapest();
            if (id == NONE) return;
            take(id);
        }
    }

    void take(u32 entering) {
        const u64 cost = graph.weight(entering) * ONE_COST;
        const Ids &neighbours = graph.neighbours(entering);
        for (u32 id : neighbours) {
            keys[id] += cost;
            if (is_chosen(id)) conflicts.push_back({entering, id});
        }
        for (const Penalty &penalty : penalties[entering]) keys[penalty.other] += penalty.amount * ONE_COST;
        keys[entering] = keys[entering] - cost - last_moved(entering) + step + CHOSEN;
        chosen.push_back(entering);
        chosen_weight += graph.weight(entering);
        meter.spend(3 * penalties[entering].size() + chosen.size());
    }

    void give_up(u32 leaving) {
        const u64 cost = graph.weight(leaving) * ONE_COST;
        keys[leaving] = keys[leaving] + cost - last_moved(leaving) + step - CHOSEN + RESTING;
        resting.push_back(leaving);
        const Ids &neighbours = graph.neighbours(leaving);
        for (u32 id : neighbours) lower_key(id, cost);
        for (const Penalty &penalty : penalties[leaving]) lower_key(penalty.other, penalty.amount * ONE_COST);

        const auto involves_it = [&](Conflict each) { return each.one == leaving || each.other == leaving; };
        conflicts.erase(std::remove_if(conflicts.begin(), conflicts.end(), involves_it), conflicts.end());
        chosen.erase(std::find(chosen.begin(), chosen.end(), leaving));
        chosen_weight -= graph.weight(leaving);
        meter.spend(3 * penalties[leaving].size() + neighbours.size());
    }

    void raise_penalties() {
        for (const Conflict &conflict : conflicts) {
            raise_penalty(conflict.one, conflict.other);
            raise_penalty(conflict.other, conflict.one);
        }
        if (total_penalty > MOST_PENALTY_PER_WORD * penalties.size()) fade_penalties();
    }

    void raise_penalty(u32 id, u32 other) {
        auto &list = penalties[id];
        const auto is_for_other = [&](const Penalty &penalty) { return penalty.other == other; };
        const auto found = std::find_if(list.begin(), list.end(), is_for_other);
        if (found == list.end()) {
            list.push_back({other, 1});
        } else {
            found->amount++;
        }
        keys[id] += ONE_COST;
        total_penalty++;
        meter.spend(20 + list.size());
    }

    void fade_penalties() {
        total_penalty = 0;
        for (u32 id = 0; id < penalties.size(); id++) {
            auto &list = penalties[id];
            for (Penalty &penalty : list) {
                const u32 left = penalty.amount / FADING;
                if (is_chosen(id)) lower_key(penalty.other, (penalty.amount - left) * ONE_COST);
                penalty.amount = left;
                total_penalty += left;
            }
            const auto is_gone = [](const Penalty &penalty) { return penalty.amount == 0; };
            list.erase(std::remove_if(list.begin(), list.end(), is_gone), list.end());
        }
    }
};

}  // namespace dnacode
