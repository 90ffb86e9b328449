// Which words of a sorted list are too close to a given word, or with `rc` to its reverse complement.
#pragma once
#include "sieve.h"

namespace dnacode {

using Ids = std::vector<u32>;

// Lists a ball within a bitmap of all 4^n words. A word is a head and a tail of n / 2 letters. Each
// head leaves an automaton in a few states (letters of the centre used, edits made), and the tails that
// finish from each state are a bitmap, worked out once.
class Balls {
  public:
    static constexpr int SHORTEST = 6, LONGEST = 13;

    // The words are distinct, in any order. `find` gives their ranks.
    Balls(const std::vector<u64> &words, int n, int metric, int radius)
        : n(n), tail(n / 2), metric(metric), radius(radius) {
        if (n < SHORTEST || n > LONGEST || radius >= n) throw std::invalid_argument("no bitmap for this length");
        cells.resize(size_t(1) << (2 * n - 6));
        occupied.resize(size_t(1) << 2 * (n - tail));
        for (u64 word : words) {
            cells.at(word >> 6).bits |= u64(1) << (word & 63);
            occupied[word >> 2 * tail] |= u64(1) << (word >> 6 & low_mask(2 * tail - 6));
        }
        for (size_t k = 1; k < cells.size(); k++)
            cells[k].first = cells[k - 1].first + portable::popcount(cells[k - 1].bits);
        for (auto &level : levels) level.resize((n + 2) * (radius + 2));
    }

    u64 find(u64 centre, Ids &out) {
        const size_t before = out.size();
        work = 0;
        std::fill_n(matches, 4, 0);
        for (int j = 0; j < n; j++) matches[centre >> 2 * (n - 1 - j) & 3] |= 1 << j;
        for (int length = 0; length <= tail; length++) make_tails(length);
        u32 states[LONGEST];
        for (int e = 0; e <= radius; e++) states[e] = metric == BY_HAMMING ? 1 : (2 << e) - 1;
        walk(0, 0, states, out);
        return work + 3 * (out.size() - before);
    }

    u32 rank(u64 word) const {
        return cells[word >> 6].first + portable::popcount(cells[word >> 6].bits & low_mask(word & 63));
    }

  private:
    struct Cell {
        u64 bits = 0;
        u32 first = 0;
    };
    struct Tails {
        u64 nonzero = 0, bits[64] = {};
    };
    const int n, tail, metric, radius;
    std::vector<Cell> cells;
    std::vector<u64> occupied;  // for each head, its cells that hold a word
    std::vector<Tails> levels[LONGEST / 2 + 1];
    u32 matches[4];
    u64 work;

    // The strings of that length within e edits of the centre from letter j on. Empty for j > n or e < 0.
    Tails &tails(int length, int j, int e) { return levels[length][j * (radius + 2) + e + 1]; }

    void make_tails(int length) {
        const int reach = metric == BY_HAMMING ? 0 : radius, limbs = length > 3 ? 1 << (2 * length - 8) : 1;
        for (int j = std::min(n, n - length + reach); j >= std::max(0, n - length - reach); j--)
            for (int e = 0; e <= radius; e++) {
                Tails &to = tails(length, j, e);
                to.bits[0] = length == 0 && (metric == BY_SEQLEV || n - j <= e);
                for (int c = 0; c < 4 && length; c++) {
                    const u64 *kept = tails(length - 1, j + 1, e - !(matches[c] >> j & 1)).bits;
                    const u64 *inserted = tails(length - 1, j, !reach ? -1 : e - !(metric == BY_SEQLEV && j == n)).bits;
                    if (length <= 3) to.bits[0] |= (kept[0] | inserted[0]) << (c << (2 * length - 2));
                    else
                        for (int k = 0; k < limbs; k++) to.bits[c * limbs + k] = kept[k] | inserted[k];
                }
                const u64 *deleted = tails(length, j + 1, reach ? e - 1 : -1).bits;
                to.nonzero = 0;
                for (int k = 0; k < (length > 3 ? 4 * limbs : 1); k++)
                    to.nonzero |= u64((to.bits[k] |= deleted[k]) != 0) << k;
                work += 20 + 6 * limbs;
            }
    }

    // Bit j of states[e]: the head so far is within e edits of the centre's first j letters.
    void walk(u64 head, int depth, const u32 *states, Ids &out) {
        if (depth == n - tail) return finish(head, states, out);
        work += 20 + 12 * radius;
        for (int c = 0; c < 4; c++) {
            u32 next[LONGEST], alive = 0;
            for (int e = 0; e <= radius; e++) {
                u32 state = (states[e] & matches[c]) << 1;
                if (e) state |= states[e - 1] << 1 | (metric == BY_HAMMING ? 0 : states[e - 1] | next[e - 1] << 1);
                if (metric == BY_SEQLEV) state |= states[e] & 1 << n;
                // Words of one length must come back into step.
                if (metric == BY_LEVENSHTEIN)
                    state &= low_mask(depth + 2 + radius - e) & ~low_mask(std::max(depth + 1 - radius + e, 0));
                alive |= next[e] = state & low_mask(n + 1);
            }
            if (alive) walk(head << 2 | c, depth + 1, next, out);
        }
    }

    void finish(u64 head, const u32 *states, Ids &out) {
        if (!occupied[head]) return;
        const u64 *parts[LONGEST * (LONGEST + 1)];
        u64 live = 0;
        int count = 0;
        for (int e = 0; e <= radius; e++)
            for (u32 fresh = states[e] & ~(e ? states[e - 1] | states[e - 1] << 1 : 0); fresh; fresh &= fresh - 1) {
                const Tails &part = tails(tail, __builtin_ctz(fresh), radius - e);
                parts[count++] = part.bits, live |= part.nonzero;
            }
        work += 15 + 6 * count;
        for (live &= occupied[head]; live; live &= live - 1) {
            const int k = __builtin_ctzll(live);
            const Cell &cell = cells[head << (2 * tail - 6) | k];
            u64 bits = 0;
            for (int p = 0; p < count; p++) bits |= parts[p][k];
            for (bits &= cell.bits; bits; bits &= bits - 1)
                out.push_back(cell.first + portable::popcount(cell.bits & ~bits & (bits - 1)));
            work += 12 + count;
        }
    }
};

class Conflicts {
  public:
    const std::vector<u64> words;
    const int n;

    // With no keys it uses bitmaps. At d = 1 the sorted list is enough.
    Conflicts(std::vector<u64> sorted, int n, int d, int metric, bool rc, const Keys &keys, int kernel, Meter &meter)
        : words(std::move(sorted)), n(n), kernel(kernel), rc(rc), seen(words.size()) {
        const auto add = [&](const std::vector<u64> &list) {
            if (keys.empty()) balls.emplace_back(list, n, metric, d - 1);
            else indexes.emplace_back(list.data(), list.size(), n, metric, d - 1, keys, meter.heartbeat);
            meter.spend(keys.empty() ? 10 * list.size() + (u64(1) << (2 * n - 2)) : 25 * list.size() * keys.size());
        };
        if (d == 1) return;
        add(words);
        if (!rc || metric != BY_SEQLEV) return;
        // Reversal does not keep this metric, so the word is compared with the list's mirror images too.
        std::vector<u64> images = words;
        for (u64 &word : images) word = mirrored(word, n);
        add(images);
        if (keys.empty()) id_of_image.resize(words.size());
        for (size_t id = 0; id < id_of_image.size(); id++) id_of_image[balls[1].rank(images[id])] = id, meter.spend(20);
    }

    // Each id once. Valid until the next call.
    const Ids &of(u64 word, Meter &meter) {
        ids.clear(), hits.found.clear();
        if (balls.size() + indexes.size() > 1) find(1, word, meter);
        for (u32 &id : ids) id = id_of_image[id];
        find(0, word, meter);
        if (rc) find(0, mirrored(word, n), meter);
        for (const Hit &hit : hits.found) ids.push_back(hit.id);
        if (rc || !indexes.empty()) {
            size_t kept = 0;
            for (u32 id : ids) ids[kept] = id, kept += !seen[id], seen[id] = 1;
            meter.spend(3 * ids.size());
            ids.resize(kept);
            for (u32 id : ids) seen[id] = 0;
        }
        return ids;
    }
    size_t count(u64 word, Meter &meter) { return of(word, meter).size(); }

  private:
    const int kernel;
    const bool rc;
    std::vector<u8> seen;
    std::vector<Balls> balls;
    std::vector<Nearby> indexes;
    Hits hits;
    Ids ids, id_of_image;

    void find(int side, u64 word, Meter &meter) {
        if (!balls.empty()) return meter.spend(balls[side].find(word, ids));
        if (!indexes.empty()) return meter.spend(indexes[side].find(kernel, Query::of_word(word, n), hits));
        const auto at = std::lower_bound(words.begin(), words.end(), word);
        if (at != words.end() && *at == word) ids.push_back(at - words.begin());
        meter.spend(100);
    }
};

}  // namespace dnacode
