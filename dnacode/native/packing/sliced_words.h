// Counts how many words of a list would pass a sieve after a rearrangement, 128 words at a time.
//
// Layout. Here a letter is a template bit, set for G and C, and a fill bit, set for G and T. The words are
// bit-sliced: a column has one bit of one position for 128 words. For each position there are three columns,
// with the fill, the template and their sum. A rearrangement then only chooses among columns and negates
// them.
#pragma once
#include <array>

#include "common/sieve.h"

namespace dnacode {

// The sums of a letter's two bits. The XOR of two of these numbers stands for the sum of the two.
enum LetterBit { FILL = 1, TEMPLATE = 2, FILL_PLUS_TEMPLATE = 3 };

// One bit of a new letter, in terms of the old letter.
struct BitSource {
    LetterBit bit;
    bool is_negated;

    u64 read(int packed_letter) const {
        const u64 fill = bit_at(packed_letter, 1);
        const u64 is_gc = fill ^ bit_at(packed_letter, 0);
        const u64 sum = (fill & all_bits_if(bit & FILL)) ^ (is_gc & all_bits_if(bit & TEMPLATE));
        return sum ^ one_if(is_negated);
    }
};

// Where a letter of a rearranged word comes from.
struct LetterSource {
    int position;
    BitSource new_template;
    BitSource new_fill;
};

// A map that keeps Hamming distance: the source of the letter at each position.
using Arrangement = std::array<LetterSource, MAX_LENGTH>;

inline u64 rearranged(u64 word, const Arrangement &arrangement, int n) {
    u64 image = 0;
    for (int position = 0; position < n; position++) {
        const LetterSource &source = arrangement[position];
        const int letter = packed_letter(word, source.position, n);
        const u64 fill = source.new_fill.read(letter);
        const u64 is_gc = source.new_template.read(letter);
        image = (image << 2) | (fill << 1) | (is_gc ^ fill);
    }
    return image;
}

class SlicedWords {
  public:
    // Two limbs, which is the vector size that every CPU has.
    typedef u64 Column __attribute__((vector_size(16)));
    static constexpr size_t BATCH = 128;
    // A bit for each word, with a column for each batch.
    using Marks = std::vector<Column>;

    SlicedWords(const Sieve &sieve, const Words &words)
        : sieve(sieve), n(sieve.n), batches(divide_rounding_up(words.size(), BATCH)) {
        for (size_t k = 0; k < words.size(); k++) {
            Batch &batch = batches[k / BATCH];
            const int limb = k % BATCH / 64;
            batch.present[limb] |= single_bit(k % 64);
            for (int position = 0; position < n; position++) {
                const int letter = packed_letter(words[k], position, n);
                for (LetterBit bit : {FILL, TEMPLATE, FILL_PLUS_TEMPLATE}) {
                    batch.columns[position][bit - 1][limb] |= BitSource{bit, false}.read(letter) << (k % 64);
                }
            }
        }
        operations_per_batch = n * (8 + sieve.forbidden_run);
        if (sieve.forbidden_stem > 0) operations_per_batch += 2 * n * n;
        if (!sieve.motifs.empty()) operations_per_batch += 20 * n;
        for (const Motif &motif : sieve.motifs) {
            operations_per_batch += 2 * portable_popcount(motif.starts) * motif.letter_sets.size();
        }
    }

    // Marks the words whose images have the right GC-content, which it adds up in bit-sliced counters.
    void mark_right_gc(const Arrangement &arrangement, Marks &marks, WorkMeter &meter) const {
        marks.resize(batches.size());
        for (size_t k = 0; k < batches.size(); k++) {
            Column digits[GC_DIGITS] = {};
            for (int i = 0; i < n; i++) {
                Column carry = batches[k].column(arrangement[i].position, arrangement[i].new_template);
#pragma GCC unroll 6
                for (Column &digit : digits) {
                    digit ^= carry;
                    carry &= ~digit;
                }
            }
            marks[k] = batches[k].present & at_least(digits, sieve.low) & ~at_least(digits, sieve.high + 1);
        }
        meter.spend(batches.size() * (4 * n + 10));
    }

    // How many of the marked words have images with no forbidden run, motif or hairpin.
    size_t count_passing(const Arrangement &arrangement, const Marks &marks, WorkMeter &meter) const {
        size_t count = 0;
        for (size_t k = 0; k < batches.size(); k++) {
            Column is_gc[MAX_LENGTH];
            Column fill[MAX_LENGTH];
            for (int i = 0; i < n; i++) {
                is_gc[i] = batches[k].column(arrangement[i].position, arrangement[i].new_template);
                fill[i] = batches[k].column(arrangement[i].position, arrangement[i].new_fill);
            }
            Column passing = marks[k];
            if (sieve.forbidden_run > 0) passing &= ~with_run(is_gc, fill);
            if (!sieve.motifs.empty()) passing &= ~with_motif(is_gc, fill);
            if (sieve.forbidden_stem > 0) passing &= ~with_hairpin(is_gc, fill);
            count += portable_popcount(passing[0]) + portable_popcount(passing[1]);
        }
        meter.spend(150 + batches.size() * operations_per_batch / 2);
        return count;
    }

  private:
    static constexpr int GC_DIGITS = 6;  // enough for 33

    struct Batch {
        Column present;  // the last batch may not be full
        Column columns[MAX_LENGTH][3];

        ALWAYS_INLINE Column column(int position, BitSource source) const {
            return columns[position][source.bit - 1] ^ all_bits_if(source.is_negated);
        }
    };

    const Sieve &sieve;
    const int n;
    std::vector<Batch> batches;
    u64 operations_per_batch = 0;  // in `count_passing`, roughly

    // Compares counters with a bound, from the lowest digit up.
    static ALWAYS_INLINE Column at_least(const Column *digits, int bound) {
        Column result = ~Column{};
        for (int k = 0; k < GC_DIGITS; k++) {
            result = has_bit(bound, k) ? result & digits[k] : result | digits[k];
        }
        return result;
    }

    Column with_run(const Column *is_gc, const Column *fill) const {
        const int steps_in_run = sieve.forbidden_run - 1;
        // First, whether letter i differs from the one before. Then, whether any of the steps from there on
        // does.
        Column changes[MAX_LENGTH];
        for (int i = 1; i < n; i++) changes[i] = (is_gc[i] ^ is_gc[i - 1]) | (fill[i] ^ fill[i - 1]);
        for (int covered = 1; covered < steps_in_run; covered++) {
            for (int i = 1; i + covered < n; i++) changes[i] |= changes[i + 1];
        }
        Column without_run = ~Column{};
        for (int i = 1; i + steps_in_run <= n; i++) without_run &= changes[i];
        return ~without_run;
    }

    Column with_motif(const Column *is_gc, const Column *fill) const {
        Column with_letter_in[MAX_LENGTH][LETTER_SETS];
        for (int i = 0; i < n; i++) {
            // A, C, G and T.
            const Column with_letter[4] = {~is_gc[i] & ~fill[i], is_gc[i] & ~fill[i], is_gc[i] & fill[i],
                                           ~is_gc[i] & fill[i]};
            with_letter_in[i][0] = Column{};
#pragma GCC unroll 15
            for (int set = 1; set < LETTER_SETS; set++) {
                with_letter_in[i][set] =
                    with_letter_in[i][without_lowest_bit(set)] | with_letter[lowest_bit_index(set)];
            }
        }
        Column found{};
        for (const Motif &motif : sieve.motifs) {
            for (u64 starts = motif.starts; starts != 0; starts = without_lowest_bit(starts)) {
                const int start = n - 1 - lowest_bit_index(starts) / 2;
                Column matching = ~Column{};
                for (size_t k = 0; k < motif.letter_sets.size(); k++) {
                    matching &= with_letter_in[start + k][motif.letter_sets[k]];
                }
                found |= matching;
            }
        }
        return found;
    }

    // `left` and `right` are the innermost pair. Complementary letters have the same template and other
    // fills.
    Column with_hairpin(const Column *is_gc, const Column *fill) const {
        const int stem = sieve.forbidden_stem;
        Column found{};
        for (int left = stem - 1; left < n; left++) {
            for (int right = left + SHORTEST_HAIRPIN_LOOP + 1; right + stem <= n; right++) {
                Column paired = ~Column{};
                for (int k = 0; k < stem; k++) {
                    paired &= ~(is_gc[left - k] ^ is_gc[right + k]) & (fill[left - k] ^ fill[right + k]);
                }
                found |= paired;
            }
        }
        return found;
    }
};

}  // namespace dnacode
