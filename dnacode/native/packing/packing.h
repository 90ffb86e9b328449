// A choice of words from a list with no two in conflict, and the local searches that enlarge and balance it.
//
// Idea. This is a search for a large independent set in the graph of conflicts. A word's cover is the number
// of chosen words that conflict with it, itself included. A word with a cover of 0 is free, and can simply be
// chosen. One with a cover of 1 can be swapped for the word that covers it, which keeps the size and may set
// others free. The search walks by such swaps, and when that stalls it forces in a word of greater cover.
//
// A word may stand for an orbit, and then has the orbit's size as its weight. Covers and sizes then add up
// weights, and a word counts as free, or as swappable, if its cover is below its own weight, or equal to it.
//
// Layout. Each word has one 32-bit state. That is some flags, plus ONE_COVER times the sum of its cover and
// of what its weight lacks of the greatest. So one comparison tells whether a word of any weight is free.
//
// Preconditions. As for packing/conflicts.h. Words are barred before any is chosen.
//
// The chances, in percent, and the numbers of tries in this file were chosen by trial. Changing one changes
// which words a seed gives.
#pragma once
#include "common/random.h"
#include "packing/conflicts.h"
#include "packing/letter_balance.h"
#include "packing/penalty_search.h"

namespace dnacode {

class Packing {
  public:
    WorkMeter meter;
    Conflicts conflicts;

    // Without `word_weights`, every weight is 1.
    Packing(const u64 *sorted, const u8 *word_weights, size_t count, const ConflictRule &rule,
            const Keys &keys, int kernel)
        : conflicts(Words(sorted, sorted + count), rule, keys, kernel, meter),
          states(count),
          cached_neighbours(count <= MAX_WORDS_FOR_CACHE ? count : 0) {
        if (word_weights != nullptr && count > 0) {
            weights.assign(word_weights, word_weights + count);
            greatest_weight = *std::max_element(weights.begin(), weights.end());
        }
        swappable_state = greatest_weight * ONE_COVER;
        choose_none();
    }

    // It is very large if the word is barred.
    u32 cover(u32 id) const { return states[id] / ONE_COVER - (greatest_weight - weight(id)); }

    // The ids of the chosen words, in order.
    Ids members() {
        Ids ids;
        for (size_t id = 0; id < states.size(); id++) {
            if (is_chosen(id)) ids.push_back(id);
        }
        meter.spend(states.size());
        return ids;
    }

    // Rules out whatever conflicts with a word, which need not be in the list.
    void bar(u64 word) {
        for (u32 id : conflicts.of(word)) states[id] |= BARRED;
    }

    // Chooses each of these words in turn, if it has no conflict.
    void fill(const u32 *ids, size_t count) {
        for (size_t k = 0; k < count; k++) {
            if (cover(checked(ids[k])) == 0) choose(ids[k]);
            meter.spend(2);
        }
    }

    // Gives up every word but these, and then fills with them.
    void move_to(const u32 *ids, size_t count) {
        std::vector<u8> is_wanted(states.size());
        size_t staying = 0;
        for (size_t k = 0; k < count; k++) {
            is_wanted[checked(ids[k])] = true;
            if (is_chosen(ids[k])) staying += weight(ids[k]);
        }
        const bool is_quicker_to_start_again = 2 * staying < size;
        if (is_quicker_to_start_again) choose_none();
        for (size_t id = 0; id < states.size(); id++) {
            if (is_chosen(id) && !is_wanted[id]) give_up(id);
        }
        maybe_free.clear();
        meter.spend(2 * states.size());
        fill(ids, count);
    }

    // Enlarges the choice, and ends on the largest that it saw. After `patience` swaps with no gain it forces
    // a word in. It goes back to the best choice if it has fallen more than `most_lost` words below that.
    void improve(u64 seed, u64 budget, u64 patience, size_t most_lost) {
        constexpr u64 PATIENCE_FACTOR_BELOW_PEAK = 16;
        constexpr u32 LEAST_TENURE = 3;  // steps for which a word that has left may not be swapped back in
        constexpr u32 GREATEST_TENURE = 10;
        const u64 deadline = meter.deadline_after(budget);
        Random random(seed);
        std::vector<u64> last_tabu_step(states.size());
        for (size_t id = 0; id < states.size(); id++) queue_if_promising(id);
        choose_free_words(random);

        Ids best = members();
        size_t best_size = size;
        size_t peak_size = size;
        u64 steps_since_gain = 0;
        for (u64 step = 1; meter.is_before(deadline) && size > 0; step++) {
            const bool goes_on_swapping = steps_since_gain < patience || size < peak_size;
            u32 entering = goes_on_swapping ? draw_swappable(random, last_tabu_step, step) : NONE;
            const bool is_forced =
                entering == NONE || steps_since_gain > PATIENCE_FACTOR_BELOW_PEAK * patience;
            if (is_forced) {
                if (size > best_size) {
                    best = members();
                    best_size = size;
                }
                if (size + most_lost < best_size) move_to(best.data(), best.size());
                steps_since_gain = 0;
                entering = draw_lightly_covered(random);
            }
            if (entering != NONE) {
                choose(entering);
                for (u32 leaving : displaced) {
                    give_up(leaving);
                    last_tabu_step[leaving] =
                        step + LEAST_TENURE + random.below(GREATEST_TENURE - LEAST_TENURE + 1);
                }
                choose_free_words(random, is_forced ? entering : NONE);
                if (size > peak_size) {
                    peak_size = size;
                    steps_since_gain = 0;
                }
            }
            steps_since_gain++;
        }
        if (size < best_size) move_to(best.data(), best.size());
    }

    // Enlarges the choice by the method of packing/penalty_search.h, which suits choices of few words.
    void improve_by_penalties(u64 seed, u64 budget) {
        PenaltySearch<Packing> search(*this, states.size(), greatest_weight, seed, meter);
        const Ids best = search.run(members(), budget);
        move_to(best.data(), best.size());
    }

    // Swaps words one for one, towards equal shares of the letters among the chosen words and `fixed`
    // together.
    void balance(const u64 *fixed, size_t fixed_count, u64 seed, u64 budget) {
        // Now and then a swap may make the balance a little worse, to escape from a local optimum.
        constexpr u32 WORSENING_CHANCE = 2;
        constexpr int64_t MOST_WORSENING = 8;
        const u64 deadline = meter.deadline_after(budget);
        const Words &words = conflicts.words;
        const int n = conflicts.rule.n;
        Random random(seed);

        LetterBalance letters(n, size + fixed_count);
        for (size_t k = 0; k < fixed_count; k++) letters.add(fixed[k]);
        Ids chosen = members();
        Ids place_in_chosen(states.size());
        for (size_t place = 0; place < chosen.size(); place++) {
            letters.add(words[chosen[place]]);
            place_in_chosen[chosen[place]] = place;
        }

        while (meter.is_before(deadline) && size > 0 && size < states.size()) {
            const u32 entering = random.below(states.size());
            meter.spend(5);
            if (is_chosen(entering) || cover(entering) > 1) continue;
            // A free word may replace any other. One that is covered must replace the word that covers it.
            u32 leaving = random.pick(chosen);
            if (!is_free(entering)) {
                for (u32 id : neighbours(entering)) leaving = is_chosen(id) ? id : leaving;
            }
            meter.spend(6 * n);
            const int64_t allowed_worsening = random.percent(WORSENING_CHANCE) ? MOST_WORSENING : 0;
            if (letters.penalty_change(words[entering], words[leaving]) > allowed_worsening) continue;

            give_up(leaving);
            choose(entering);
            maybe_free.clear();
            letters.add(words[entering]);
            letters.remove(words[leaving]);
            place_in_chosen[entering] = place_in_chosen[leaving];
            chosen[place_in_chosen[entering]] = entering;
        }
    }

  private:
    friend class PenaltySearch<Packing>;

    // The parts of a word's state.
    static constexpr u32 CHOSEN = 1;
    static constexpr u32 QUEUED = 2;  // it is in `maybe_swappable`
    static constexpr u32 ONE_COVER = 4;
    static constexpr u32 BARRED = 1u << 31;

    static constexpr u32 NONE = ~u32(0);  // in place of an id
    // These keep the cache of neighbours to about 140 MB.
    static constexpr size_t MAX_WORDS_FOR_CACHE = 1 << 19;
    static constexpr size_t MAX_CACHED_IDS = 1 << 25;

    std::vector<u32> states;
    std::vector<u8> weights;  // empty if all are 1
    u32 greatest_weight = 1;
    u32 swappable_state;  // that of a word with no flags, whose cover is its weight
    size_t size = 0;      // the weight of the chosen words
    // Words that had a cover of 0, and of 1, at some time. Each is checked again when it is drawn.
    Ids maybe_free;
    Ids maybe_swappable;
    Ids displaced;                       // the chosen words in conflict with the last to be chosen
    std::vector<Ids> cached_neighbours;  // for each word; an empty list has not been worked out
    size_t cached_ids = 0;

    ALWAYS_INLINE bool is_chosen(u32 id) const { return (states[id] & CHOSEN) != 0; }
    ALWAYS_INLINE bool is_free(u32 id) const { return states[id] < swappable_state; }
    ALWAYS_INLINE u32 weight(u32 id) const { return weights.empty() ? 1 : weights[id]; }
    ALWAYS_INLINE bool is_barred(u32 id) const { return (states[id] & BARRED) != 0; }

    u32 checked(u32 id) const {
        if (id >= states.size()) throw std::out_of_range("there is no word of that id");
        return id;
    }

    void choose_none() {
        for (size_t id = 0; id < states.size(); id++) {
            states[id] = (states[id] & BARRED) + (greatest_weight - weight(id)) * ONE_COVER;
        }
        size = 0;
        maybe_swappable.clear();
    }

    // The words in conflict with this one, itself included. The list is valid until the next call.
    const Ids &neighbours(u32 id) {
        const bool has_cache = !cached_neighbours.empty();
        const Ids *ids;
        if (has_cache && !cached_neighbours[id].empty()) {
            ids = &cached_neighbours[id];
        } else {
            ids = &conflicts.of(conflicts.words[id]);
            if (has_cache && cached_ids < MAX_CACHED_IDS) {
                cached_neighbours[id] = *ids;
                cached_ids += ids->size();
            }
        }
        meter.spend(100 + ids->size() * (has_cache ? 2 : 5));
        return *ids;
    }

    bool are_in_conflict(u32 one, u32 other) {
        const Ids &ids = neighbours(one);
        return std::find(ids.begin(), ids.end(), other) != ids.end();
    }

    HOT_INLINE void queue_if_promising(u32 id) {
        if (is_free(id)) {
            maybe_free.push_back(id);
        } else if (states[id] == swappable_state) {  // so it is not chosen, queued or barred
            states[id] |= QUEUED;
            maybe_swappable.push_back(id);
        }
    }

    // If the word was not free, the caller must then give up the `displaced` words.
    void choose(u32 entering) {
        displaced.clear();
        const u32 added = weight(entering) * ONE_COVER;
        for (u32 id : neighbours(entering)) {
            states[id] += added;
            if (is_chosen(id)) {
                displaced.push_back(id);
            } else if (states[id] == swappable_state) {
                queue_if_promising(id);
            }
        }
        states[entering] |= CHOSEN;
        size += weight(entering);
    }

    void give_up(u32 leaving) {
        states[leaving] &= ~CHOSEN;
        size -= weight(leaving);
        const u32 removed = weight(leaving) * ONE_COVER;
        for (u32 id : neighbours(leaving)) {
            states[id] -= removed;
            if (states[id] <= swappable_state) queue_if_promising(id);
        }
    }

    // The last id takes the place of the one that is removed.
    static u32 remove_at(Ids &list, size_t place) {
        const u32 id = list[place];
        list[place] = list.back();
        list.pop_back();
        return id;
    }

    // In a random order, until none is left. None may displace the word that has just entered, if there is
    // one.
    void choose_free_words(Random &random, u32 entered = NONE) {
        while (!maybe_free.empty()) {
            const u32 id = remove_at(maybe_free, random.below(maybe_free.size()));
            if (!is_free(id) || (entered != NONE && cover(id) > 0 && are_in_conflict(entered, id))) continue;
            choose(id);
            for (u32 leaving : displaced) give_up(leaving);
        }
    }

    // A word with a cover of 1 that is neither chosen nor tabu, or NONE.
    u32 draw_swappable(Random &random, const std::vector<u64> &last_tabu_step, u64 step) {
        constexpr int MOST_TABU_DRAWS = 8;
        int tabu_draws = 0;
        while (!maybe_swappable.empty() && tabu_draws < MOST_TABU_DRAWS) {
            const u32 place = random.below(maybe_swappable.size());
            const u32 id = maybe_swappable[place];
            const bool is_swappable = states[id] == (swappable_state | QUEUED);
            if (is_swappable && step > last_tabu_step[id]) return id;
            if (is_swappable) {
                tabu_draws++;
            } else {
                remove_at(maybe_swappable, place);
                states[id] &= ~QUEUED;
            }
            meter.spend(15);
        }
        return NONE;
    }

    // A word with a cover of at most 2 if one is soon found, or else the least covered that was seen, or
    // NONE.
    u32 draw_lightly_covered(Random &random) {
        constexpr int MOST_DRAWS = 200;
        constexpr u32 LIGHT_COVER = 2;
        u32 best = NONE;
        for (int draw = 0; draw < MOST_DRAWS; draw++) {
            const u32 id = random.below(states.size());
            meter.spend(8);
            if (is_chosen(id) || is_barred(id)) continue;
            if (best == NONE || states[id] / ONE_COVER < states[best] / ONE_COVER) best = id;
            if (states[best] / ONE_COVER <= LIGHT_COVER * greatest_weight) break;
        }
        return best;
    }
};

}  // namespace dnacode
