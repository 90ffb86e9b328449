// Rearranges a code so that the most words pass a sieve.
//
// Idea. Permuting the positions, and relabelling the letters at each position, keeps all Hamming distances
// but changes which words pass the filters. Simulated annealing searches among these maps. If the sieve has a
// mirror distance, every step is done at both ends of the word, so that the map commutes with taking reverse
// complements.
//
// Layout. See packing/sliced_words.h.
#pragma once
#include "packing/sliced_words.h"

namespace dnacode {

class Arranger {
  public:
    Arranger(const Sieve &sieve, const Words &words, u64 seed, WorkMeter &meter)
        : n(sieve.n),
          is_mirrored(sieve.mirror_distance > 0),
          word_count(words.size()),
          sliced(sieve, words),
          random(seed),
          meter(meter) {
        meter.spend(8 * n * word_count);
    }

    // The best arrangement found.
    Arrangement run(u64 budget) {
        const u64 deadline = meter.deadline_after(budget);
        Arrangement current{};
        for (int i = 0; i < n; i++) current[i] = {i, {TEMPLATE, false}, {FILL, false}};
        SlicedWords::Marks right_gc;
        SlicedWords::Marks next_right_gc;
        sliced.mark_right_gc(current, right_gc, meter);
        size_t passing = sliced.count_passing(current, right_gc, meter);

        Arrangement best = current;
        size_t most_passing = passing;
        const size_t first_temperature = starting_temperature(passing);
        while (meter.is_before(deadline) && most_passing < word_count) {
            const u64 stages_left = (deadline - meter.spent()) / (budget / COOLING_STAGES + 1);
            const size_t temperature = first_temperature * stages_left / COOLING_STAGES;
            const size_t allowed_loss = random.below(2 + temperature);

            Arrangement next = current;
            const bool gc_may_change = change_a_little(next);
            if (gc_may_change) sliced.mark_right_gc(next, next_right_gc, meter);
            const size_t next_passing =
                sliced.count_passing(next, gc_may_change ? next_right_gc : right_gc, meter);
            if (next_passing + allowed_loss < passing) continue;

            if (gc_may_change) right_gc.swap(next_right_gc);
            current = next;
            passing = next_passing;
            if (passing > most_passing) {
                best = current;
                most_passing = passing;
            }
        }
        return best;
    }

  private:
    enum StepKind {
        RELABEL_ONE,
        RELABEL_PREFIX,  // a stretch that is relabelled alike keeps its runs
        RELABEL_STRETCH,
        CHANGE_PAIRING,  // of the letters into the classes AT and GC, at one position
        SWAP_TWO,
        REVERSE_STRETCH,
        ROTATE_STRETCH,
    };
    struct Step {
        StepKind kind;
        bool may_swap_classes;
    };
    // A step is drawn from this list, whose mix was chosen by trial.
    // clang-format off
    static constexpr std::array<Step, 16> STEPS = {{
        {RELABEL_ONE, true}, {RELABEL_ONE, false}, {RELABEL_ONE, false}, {RELABEL_ONE, false},
        {RELABEL_PREFIX, true}, {RELABEL_PREFIX, false}, {RELABEL_PREFIX, false},
        {RELABEL_STRETCH, false}, {RELABEL_STRETCH, true},
        {CHANGE_PAIRING, false},
        {SWAP_TWO, false}, {SWAP_TWO, false},
        {REVERSE_STRETCH, false}, {REVERSE_STRETCH, false},
        {ROTATE_STRETCH, false}, {ROTATE_STRETCH, false},
    }};
    // clang-format on

    // A relabelling is any combination of these.
    enum RelabellingPart { SWAP_WITHIN_BOTH_CLASSES = 1, SWAP_C_AND_G = 2, SWAP_THE_CLASSES = 4 };

    static constexpr u64 COOLING_STAGES = 256;  // in which the temperature falls evenly to zero

    const int n;
    const bool is_mirrored;
    const size_t word_count;
    const SlicedWords sliced;
    Random random;
    WorkMeter &meter;

    // The temperature is about the most words that a step may lose. Chance changes the count by something
    // like its square root, and the divisor under the root was chosen by trial.
    static size_t starting_temperature(size_t passing) {
        constexpr size_t DIVISOR = 8;
        size_t temperature = 1;
        while (temperature * temperature * DIVISOR < passing) temperature++;
        return temperature;
    }

    int opposite(int position) const { return n - 1 - position; }

    static void relabel_letter(LetterSource &source, int relabelling) {
        BitSource &fill = source.new_fill;
        BitSource &is_gc = source.new_template;
        if (relabelling & SWAP_WITHIN_BOTH_CLASSES) fill.is_negated = !fill.is_negated;
        if (relabelling & SWAP_C_AND_G) {
            fill = {LetterBit(fill.bit ^ is_gc.bit), fill.is_negated != is_gc.is_negated};
        }
        if (relabelling & SWAP_THE_CLASSES) is_gc.is_negated = !is_gc.is_negated;
    }

    // Both ends of the stretch are included.
    void relabel(Arrangement &arrangement, int first, int last, int relabelling) const {
        for (int position = first; position <= last; position++) {
            relabel_letter(arrangement[position], relabelling);
            if (is_mirrored && opposite(position) != position) {
                relabel_letter(arrangement[opposite(position)], relabelling);
            }
        }
    }

    // Returns whether the change may alter GC-contents.
    bool change_a_little(Arrangement &arrangement) {
        const Step step = random.pick(STEPS);
        const int relabelling = 1 + random.below(step.may_swap_classes ? 7 : 3);
        const bool swaps_classes = (relabelling & SWAP_THE_CLASSES) != 0;
        int first = random.below(n);
        int last = random.below(n);
        if (first > last) std::swap(first, last);

        switch (step.kind) {
            case RELABEL_ONE:
                relabel(arrangement, first, first, relabelling);
                // Swapping the classes at two positions keeps the parity of the GC-content.
                if (swaps_classes && last != first) relabel(arrangement, last, last, relabelling);
                return swaps_classes;
            case RELABEL_PREFIX:
                relabel(arrangement, 0, first, relabelling);
                return swaps_classes;
            case RELABEL_STRETCH:
                relabel(arrangement, first, last, relabelling);
                return swaps_classes;
            default:
                break;
        }
        // Of the other kinds of step, only a swap can be done at both ends.
        if (is_mirrored) {
            swap_at_both_ends(arrangement, first, last);
            return false;
        }
        if (step.kind == CHANGE_PAIRING) {
            std::swap(arrangement[last].new_template.bit, arrangement[last].new_fill.bit);
            return true;
        }
        const auto begin = arrangement.begin() + first;
        const auto end = arrangement.begin() + last + 1;
        if (step.kind == SWAP_TWO) {
            std::swap(arrangement[first], arrangement[last]);
        } else if (step.kind == REVERSE_STRETCH) {
            std::reverse(begin, end);
        } else {
            std::rotate(begin, begin + random.below(end - begin), end);
        }
        return false;
    }

    void swap_at_both_ends(Arrangement &arrangement, int first, int second) const {
        const bool has_middle = opposite(first) == first || opposite(second) == second;
        if (has_middle) return;
        std::swap(arrangement[first], arrangement[second]);
        if (second != opposite(first)) std::swap(arrangement[opposite(first)], arrangement[opposite(second)]);
    }
};

// The image of each word under the best arrangement that is found within the budget.
inline Words arranged(const Sieve &sieve, const u64 *packed, size_t size, u64 seed, u64 budget,
                      WorkMeter &meter) {
    Words words(packed, packed + size);
    const Arrangement best = Arranger(sieve, words, seed, meter).run(budget);
    for (u64 &word : words) word = rearranged(word, best, sieve.n);
    return words;
}

}  // namespace dnacode
