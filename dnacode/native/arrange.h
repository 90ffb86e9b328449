// Moves a code by the maps that keep Hamming distances, so that the most words pass a sieve.
//
// The words are held across bits, a column for each position, so a map only renames columns and a test
// covers 128 words. A letter is its template bit (G or C) and its fill bit, as in planes.py.
#pragma once
#include <array>

#include "sieve.h"

namespace dnacode {

class Arranger {
  public:
    Arranger(const Sieve &sieve, const u64 *words, size_t size)
        : sieve(sieve), n(sieve.n), words(words, words + size), blocks((size + 127) / 128), right_gc(blocks.size()) {
        for (size_t k = 0; k < size; k++) {
            Columns &block = blocks[k / 128];
            const int lane = k / 64 % 2;
            block.present[lane] |= u64(1) << k % 64;
            for (int i = 0; i < n; i++)
                for (int form = 1; form < 4; form++) block.at[i][form - 1][lane] |= bit_of(words[k], i, form) << k % 64;
        }
        for (const Motif &motif : sieve.motifs)
            filter_steps += 2 * portable::popcount(motif.starts) * motif.sets.size();
        filter_steps += n * (8 + 20 * !sieve.motifs.empty() + sieve.run + (sieve.stem ? 2 * n : 0));
    }

    // Anneals, and gives the image of each word. With a mirror distance, each step is done at both ends,
    // so that the map commutes with taking reverse complements.
    std::vector<u64> run(u64 seed, u64 work, Meter &meter) {
        Random random(seed);
        Map map{}, best{};
        for (int i = 0; i < n; i++) map[i] = best[i] = {i, TEMPLATE, FILL, false, false};
        meter.spend(8 * n * words.size());
        const u64 stop = meter.work + work;
        weigh(map, right_gc, meter);
        std::vector<Bits> other_gc(blocks.size());
        size_t now = passing(map, right_gc, meter), most = now, heat = 1;
        while (heat * heat * HEAT < now) heat++;
        while (meter.work < stop && most < words.size()) {
            const size_t allowance = random.below(2 + heat * ((stop - meter.work) / (work / 256 + 1)) / 256);
            Map moved = map;
            const bool reweigh = step(moved, random);
            if (reweigh) weigh(moved, other_gc, meter);
            const size_t count = passing(moved, reweigh ? other_gc : right_gc, meter);
            if (count + allowance < now) continue;
            if (reweigh) right_gc.swap(other_gc);
            map = moved, now = count;
            if (now > most) best = map, most = now;
        }
        for (u64 &word : words) word = image(best, word);
        return words;
    }

  private:
    typedef u64 Bits __attribute__((vector_size(16)));
    // The sums of a letter's two bits that can serve as a new template or fill.
    enum Form { FILL = 1, TEMPLATE = 2, BOTH = 3 };
    struct Columns {
        Bits present, at[32][3];
    };
    // Where a position's letter comes from.
    struct Source {
        int position, template_form, fill_form;
        bool template_flip, fill_flip;
    };
    using Map = std::array<Source, 32>;
    // At first, a step may lose the square root of (the count / HEAT).
    static constexpr size_t HEAT = 8;

    const Sieve &sieve;
    const int n;
    std::vector<u64> words;
    std::vector<Columns> blocks;
    std::vector<Bits> right_gc;
    u64 filter_steps = 0;

    u64 bit_of(u64 word, int position, int form) const {
        const u64 letter = word >> 2 * (n - 1 - position), fill = letter >> 1, is_gc = letter ^ fill;
        return ((fill & form) ^ (is_gc & form >> 1)) & 1;
    }

    u64 image(const Map &map, u64 word) const {
        u64 moved = 0;
        for (int i = 0; i < n; i++) {
            const Source &from = map[i];
            const u64 fill = bit_of(word, from.position, from.fill_form) ^ from.fill_flip;
            moved =
                moved << 2 | fill << 1 | (bit_of(word, from.position, from.template_form) ^ from.template_flip ^ fill);
        }
        return moved;
    }

    // Bits 0 and 1 of `how` exchange letters within their classes, and bit 2 exchanges the classes.
    static void relabel(Source &source, int how) {
        if (how & 1) source.fill_flip ^= true;
        if (how & 2) source.fill_form ^= source.template_form, source.fill_flip ^= source.template_flip;
        if (how & 4) source.template_flip ^= true;
    }

    // Changes the map a little. True if that may change GC-contents.
    bool step(Map &map, Random &random) const {
        const bool mirror = sieve.mirror_distance;
        const int kind = random.below(16), how = 1 + random.below(kind % 4 ? 3 : 7);
        int i = random.below(n), j = random.below(n);
        if (i > j) std::swap(i, j);
        const auto change = [&](int at) {
            relabel(map[at], how);
            if (mirror && 2 * at != n - 1) relabel(map[n - 1 - at], how);
        };
        if (kind < 9) {
            // A stretch that is relabelled alike keeps its runs. Two exchanges of class keep the parity of GC.
            const int first = kind < 4 || kind > 6 ? i : 0, last = kind > 6 ? j : i;
            for (int at = first; at <= last; at++) change(at);
            if (kind < 4 && how & 4 && j != i) change(j);
            return how & 4;
        }
        if (mirror) {
            if (2 * i == n - 1 || 2 * j == n - 1) return false;
            std::swap(map[i], map[j]);
            if (i + j != n - 1) std::swap(map[n - 1 - i], map[n - 1 - j]);
        } else if (kind == 9) {
            std::swap(map[j].template_form, map[j].fill_form);
            return true;
        } else if (kind < 12) {
            std::swap(map[i], map[j]);
        } else if (kind < 14) {
            std::reverse(&map[i], &map[j] + 1);
        } else {
            std::rotate(&map[i], &map[i] + random.below(j - i + 1), &map[j] + 1);
        }
        return false;
    }

    static Bits column(const Columns &block, int position, int form, bool flip) {
        return block.at[position][form - 1] ^ -u64(flip);
    }

    // Marks the words whose images have the right GC-content.
    void weigh(const Map &map, std::vector<Bits> &marks, Meter &meter) const {
        for (size_t b = 0; b < blocks.size(); b++) {
            Bits digits[6] = {};
            for (int i = 0; i < n; i++) {
                Bits carry = column(blocks[b], map[i].position, map[i].template_form, map[i].template_flip);
                _Pragma("GCC unroll 6") for (Bits &digit : digits) digit ^= carry, carry &= ~digit;
            }
            const auto at_least = [&](int bound) {
                Bits is = ~Bits{};
                for (int k = 0; k < 6; k++) is = bound >> k & 1 ? is & digits[k] : is | digits[k];
                return is;
            };
            marks[b] = blocks[b].present & at_least(sieve.low) & ~at_least(sieve.high + 1);
        }
        meter.spend(blocks.size() * (4 * n + 10));
    }

    size_t passing(const Map &map, const std::vector<Bits> &marks, Meter &meter) const {
        size_t count = 0;
        for (size_t b = 0; b < blocks.size(); b++) {
            Bits gc[32], fill[32];
            for (int i = 0; i < n; i++) {
                gc[i] = column(blocks[b], map[i].position, map[i].template_form, map[i].template_flip);
                fill[i] = column(blocks[b], map[i].position, map[i].fill_form, map[i].fill_flip);
            }
            Bits left = marks[b];
            if (sieve.run) left &= ~with_run(gc, fill);
            if (!sieve.motifs.empty()) left &= ~with_motif(gc, fill);
            if (sieve.stem) left &= ~with_stem(gc, fill);
            count += portable::popcount(left[0]) + portable::popcount(left[1]);
        }
        meter.spend(150 + blocks.size() * filter_steps / 2);
        return count;
    }

    Bits with_run(const Bits *gc, const Bits *fill) const {
        Bits differ[32], none = ~Bits{};
        for (int i = 1; i < n; i++) differ[i] = (gc[i] ^ gc[i - 1]) | (fill[i] ^ fill[i - 1]);
        for (int k = 1; k < sieve.run - 1; k++)
            for (int i = 1; i + k < n; i++) differ[i] |= differ[i + 1];
        for (int i = 1; i + sieve.run - 1 <= n; i++) none &= differ[i];
        return ~none;
    }

    Bits with_motif(const Bits *gc, const Bits *fill) const {
        Bits among[32][16], found{};
        for (int i = 0; i < n; i++) {
            const Bits is[4] = {~gc[i] & ~fill[i], gc[i] & ~fill[i], gc[i] & fill[i], ~gc[i] & fill[i]};
            among[i][0] = Bits{};
            _Pragma("GCC unroll 15") for (int set = 1; set < 16; set++) among[i][set] =
                among[i][set & (set - 1)] | is[__builtin_ctz(set)];
        }
        for (const Motif &motif : sieve.motifs)
            for (u64 starts = motif.starts; starts; starts &= starts - 1) {
                const int start = n - 1 - __builtin_ctzll(starts) / 2;
                Bits all = ~Bits{};
                for (size_t k = 0; k < motif.sets.size(); k++) all &= among[start + k][motif.sets[k]];
                found |= all;
            }
        return found;
    }

    Bits with_stem(const Bits *gc, const Bits *fill) const {
        Bits found{};
        for (int i = sieve.stem - 1; i < n; i++)
            for (int j = i + 4; j + sieve.stem <= n; j++) {
                Bits all = ~Bits{};
                for (int k = 0; k < sieve.stem; k++) all &= ~(gc[i - k] ^ gc[j + k]) & (fill[i - k] ^ fill[j + k]);
                found |= all;
            }
        return found;
    }
};

inline std::vector<u64> arranged(const Sieve &sieve, const u64 *words, size_t size, u64 seed, u64 work, Meter &meter) {
    return Arranger(sieve, words, size).run(seed, work, meter);
}

}  // namespace dnacode
