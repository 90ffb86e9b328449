// The laboratory filters on single words: GC-content, runs of one letter, motifs, hairpins, melting
// temperature, and the distance from a word to its own reverse complement. A sieve tests words, lists those
// that pass, and draws them.
//
// Idea. Each filter tests all positions at once, by comparing the word with shifted copies of itself. The
// filters also judge a prefix, so that listing and drawing can abandon one early.
//
// Layout. Words are packed: see common/packed_words.h. A set of positions is the mask of the low bits of
// their letters. Shifting left by 2k brings to each position the letter k places after it.
//
// Preconditions. n is from 1 to 32, and no run, stem or motif is longer than n.
#pragma once
#include "common/edit_distance.h"
#include "common/packed_words.h"
#include "common/random.h"
#include "common/work_meter.h"

namespace dnacode {

constexpr int LETTER_SETS = 16;  // in a set of letters, bit c stands for letter c
constexpr int SHORTEST_HAIRPIN_LOOP = 3;

struct Motif {
    u64 starts;                   // the positions at which it must not start
    std::vector<u8> letter_sets;  // what matches each of its letters
};

// A sum over a word's two ends and its neighbouring letters, which must not be above 0. A range of melting
// temperatures is two of these.
class LimitedSum {
  public:
    // `of_step` has the term for the letters a and then b at 4a + b.
    LimitedSum(int n, int64_t constant, const std::vector<int64_t> &of_end,
               const std::vector<int64_t> &of_step)
        : n(n) {
        for (int letter = 0; letter < 4; letter++) {
            of_first[letter] = constant + of_end.at(letter);
            least_to_come[n][letter] = of_end[letter];
        }
        for (int step = 0; step < 16; step++) this->of_step[step] = of_step.at(step);
        for (int length = n - 1; length >= 1; length--) {
            for (int letter = 0; letter < 4; letter++) {
                int64_t &least = least_to_come[length][letter] = INT64_MAX;
                for (int next = 0; next < 4; next++) {
                    least = std::min(least, of_step[4 * letter + next] + least_to_come[length + 1][next]);
                }
            }
        }
    }

    // Whether some word that starts with these letters meets the limit.
    HOT_INLINE bool allows_prefix(u64 word, int length) const {
        int64_t sum = of_first[packed_letter(word, 0, n)];
        for (int position = 1; position < length; position++)
            sum += of_step[(word >> packed_shift(position, n)) & 15];
        return sum + least_to_come[length][packed_letter(word, length - 1, n)] <= 0;
    }

  private:
    int n;
    int64_t of_first[4];
    int64_t of_step[16];
    int64_t least_to_come[MAX_LENGTH + 1][4];  // by the length of a prefix, and its last letter
};

class Sieve {
  public:
    int n = 1;
    int low = 0;  // the range of GC-content
    int high = 0;
    int forbidden_run = 0;   // the shortest run that fails, or 0 for no limit
    int forbidden_stem = 0;  // the shortest hairpin stem that fails, or 0 for no limit
    std::vector<Motif> motifs;
    std::vector<LimitedSum> sums;
    int mirror_distance = 0;  // the least allowed from a word to its own reverse complement
    Metric metric = HAMMING;  // of that distance

    bool passes(u64 word) const { return allows_prefix(word, n) && is_far_from_mirror(word); }

    // Whether the first `length` letters, at least one, break no filter by themselves. The rest are ignored.
    HOT_INLINE bool allows_prefix(u64 word, int length) const {
        const u64 known = (EVEN_BITS & low_mask(2 * length)) << (2 * (n - length));
        const int gc = portable_popcount((word ^ (word >> 1)) & known);  // the two bits of C and of G differ
        const u64 runs = forbidden_run > 0 ? starts_of_runs(word, known) : 0;
        if (any_without_branching(gc > high, gc + (n - length) < low, runs != 0)) return false;
        if (!motifs.empty() && has_motif(word, known)) return false;
        for (const LimitedSum &sum : sums) {
            if (!sum.allows_prefix(word, length)) return false;
        }
        return forbidden_stem == 0 || !has_hairpin(word, known);
    }

    void limit_sum(int64_t constant, const std::vector<int64_t> &of_end,
                   const std::vector<int64_t> &of_step) {
        sums.emplace_back(n, constant, of_end, of_step);
    }

    bool filters_more_than_gc() const {
        return forbidden_run > 0 || forbidden_stem > 0 || !motifs.empty() || !sums.empty();
    }

    // The rough cost of testing one word, in nanoseconds.
    u64 cost() const {
        u64 total = 8 + 8 * motifs.size() + sums.size() * n / 2;
        if (forbidden_stem > 0) total += 3 * n;
        if (mirror_distance > 0 && metric != HAMMING) total += 12 * n;
        return total;
    }

    // Appends every word that passes, in order. Returns false if there are more than `most`, or if the budget
    // runs out.
    bool list(Words &words, size_t most, u64 budget, WorkMeter &meter) const {
        return list_completions(0, 0, words, most, meter.deadline_after(budget), meter);
    }

    // Each attempt gives one word or none. It first tries random words. Where few of those pass, it builds
    // one letter by letter, with a random leaning towards G and C.
    Words draw(size_t attempts, u64 seed, WorkMeter &meter) const {
        // Both were chosen by trial.
        constexpr int RANDOM_WORDS_PER_ATTEMPT = 12;
        constexpr int STEPS_PER_LETTER = 4;
        Random random(seed);
        Words words;
        for (size_t attempt = 0; attempt < attempts; attempt++) {
            u64 word = 0;
            bool found = false;
            for (int k = 0; k < RANDOM_WORDS_PER_ATTEMPT && !found; k++) {
                word = random.next() >> (64 - 2 * n);
                found = passes(word);
                meter.spend(2 * cost());
            }
            if (!found) {
                Building building{random, meter, random.below(101), STEPS_PER_LETTER * n};
                word = 0;
                found = complete_at_random(word, 0, building);
            }
            if (found) words.push_back(word);
        }
        return words;
    }

    // Draws a word letter by letter, and returns the product of the numbers of choices that it had. At a dead
    // end it leaves a word that fails. The mean weight is the number of words and dead ends (Knuth, 1975).
    double draw_with_weight(u64 &word, Random &random) const {
        double weight = 1;
        word = 0;
        for (int length = 0; length < n; length++) {
            u64 choices[4];
            u32 count = 0;
            for (u64 letter = 0; letter < 4; letter++) {
                const u64 longer = word | (letter << packed_shift(length, n));
                if (allows_prefix(longer, length + 1)) choices[count++] = longer;
            }
            if (count == 0) break;
            word = choices[random.below(count)];
            weight *= count;
        }
        return weight;
    }

  private:
    // ---- Listing and drawing. A prefix is a word of n letters whose later letters are zero. ----

    bool list_completions(u64 prefix, int length, Words &words, size_t most, u64 deadline,
                          WorkMeter &meter) const {
        meter.spend(4 * cost());
        for (u64 letter = 0; letter < 4; letter++) {
            const u64 longer = prefix | (letter << packed_shift(length, n));
            if (!allows_prefix(longer, length + 1)) continue;
            if (length + 1 == n) {
                if (is_far_from_mirror(longer)) words.push_back(longer);
                continue;
            }
            if (meter.is_past(deadline)) return false;
            if (!list_completions(longer, length + 1, words, most, deadline, meter)) return false;
        }
        return words.size() <= most;
    }

    // The state of one attempt to build a word.
    struct Building {
        Random &random;
        WorkMeter &meter;
        u32 gc_percent;  // the chance that G and C are tried first at a position
        int steps_left;
    };

    // A depth-first search from the first `length` letters of the word.
    bool complete_at_random(u64 &word, int length, Building &building) const {
        constexpr u64 A = 0;
        constexpr u64 C = 1;
        constexpr u64 TO_COMPLEMENT = 3;
        if (length == n) return is_far_from_mirror(word);
        building.meter.spend(3 * cost());
        u64 first = building.random.percent(building.gc_percent) ? C : A;
        if (building.random.below(2) == 1) first ^= TO_COMPLEMENT;
        const u64 of_other_class =
            first ^ (1 + building.random.below(2));  // flipping one bit changes the class

        const u64 prefix = word;
        for (u64 letter : {first, first ^ TO_COMPLEMENT, of_other_class, of_other_class ^ TO_COMPLEMENT}) {
            word = prefix | (letter << packed_shift(length, n));
            if (building.steps_left == 0 || !allows_prefix(word, length + 1)) continue;
            building.steps_left--;
            if (complete_at_random(word, length + 1, building)) return true;
        }
        return false;
    }

    // ---- The filters. `known` is the set of the positions of the prefix. ----

    HOT_INLINE u64 starts_of_runs(u64 word, u64 known) const {
        const u64 difference = word ^ (word << 2);
        const u64 same_as_next = ~(difference | (difference >> 1)) & known & (known << 2);
        u64 starts = same_as_next;
        for (int k = 1; k < forbidden_run - 1; k++) starts &= same_as_next << (2 * k);
        return starts;
    }

    bool has_motif(u64 word, u64 known) const {
        const u64 high_bits = word >> 1;
        const u64 with_letter[4] = {~high_bits & ~word & known, ~high_bits & word & known,
                                    high_bits & ~word & known, high_bits & word & known};
        u64 with_letter_in[LETTER_SETS] = {};
        for (int set = 1; set < LETTER_SETS; set++) {
            with_letter_in[set] =
                with_letter_in[without_lowest_bit(set)] | with_letter[lowest_bit_index(set)];
        }
        for (const Motif &motif : motifs) {
            u64 starts = motif.starts;
            for (size_t k = 0; k < motif.letter_sets.size() && starts != 0; k++) {
                starts &= with_letter_in[motif.letter_sets[k]] << (2 * k);
            }
            if (starts != 0) return true;
        }
        return false;
    }

    // Grows each stem outwards from its innermost pair, whose letters are `gap` places apart.
    bool has_hairpin(u64 word, u64 known) const {
        for (int gap = SHORTEST_HAIRPIN_LOOP + 1; gap + 2 * (forbidden_stem - 1) < n; gap++) {
            u64 innermost = known;  // the earlier positions of the innermost pairs of the stems so far
            for (int pair = 0; pair < forbidden_stem && innermost != 0; pair++) {
                const int shift = 2 * (gap + 2 * pair);
                const u64 difference = word ^ (word << shift);
                const u64 complementary = difference & (difference >> 1) & known & (known << shift);
                innermost &= complementary >> (2 * pair);
            }
            if (innermost != 0) return true;
        }
        return false;
    }

    bool is_far_from_mirror(u64 word) const {
        if (mirror_distance == 0) return true;
        const u64 image = packed_reverse_complement(word, n);
        // No edit distance is greater than the Hamming distance.
        if (packed_hamming_distance(word, image) < mirror_distance) return false;
        return metric == HAMMING || packed_edit_distance(word, image, n, metric) >= mirror_distance;
    }
};

}  // namespace dnacode
