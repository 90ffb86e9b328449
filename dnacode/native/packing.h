// A conflict-free choice among a list of words, and the local searches that enlarge and balance it.
#pragma once
#include "conflicts.h"

namespace dnacode {

// How far the letters at each position are from a quarter each. Beyond 18-32 % it costs much more.
class Imbalance {
  public:
    Imbalance(int n, size_t total) : n(n), total(total) {}
    void count(u64 word, int times) {
        for (int i = 0; i < n; i++) counts[i][word >> 2 * i & 3] += times;
    }
    int64_t change(u64 in, u64 out) const {
        int64_t sum = 0;
        for (int i = 0; i < n; i++)
            if (const int a = in >> 2 * i & 3, b = out >> 2 * i & 3; a != b)
                sum += step(counts[i][a]) - step(counts[i][b] - 1);
        return sum;
    }

  private:
    const int n;
    const int64_t total;
    int64_t counts[32][4] = {};

    // The cost of one more of a letter.
    int64_t step(int64_t count) const {
        return 2 * count + 32 * (std::max<int64_t>(count + 1 - total * 32 / 100, 0) -
                                 std::max<int64_t>((total * 18 + 99) / 100 - count, 0));
    }
};

class Packing {
  public:
    Meter meter;
    Conflicts conflicts;
    size_t size = 0;

    Packing(const u64 *sorted, size_t count, int n, int d, int metric, bool rc, const Keys &keys, int kernel)
        : conflicts(std::vector<u64>(sorted, sorted + count), n, d, metric, rc, keys, kernel, meter), cells(count),
          known(count <= MAX_REMEMBERED_WORDS ? count : 0) {}

    bool chosen(u32 id) const { return cells[id] & CHOSEN; }
    // The chosen words in conflict with this one, itself included; very many if it is barred.
    u32 cover(u32 id) const { return cells[id] / ONE; }

    // Bars whatever is in conflict with a word. Call it before choosing any.
    void bar(u64 word) {
        for (u32 id : conflicts.of(word, meter)) cells[id] |= BARRED;
    }

    // Chooses each of these words that is free, in order.
    void fill(const u32 *ids, size_t count) {
        for (size_t k = 0; k < count; k++, meter.spend(2))
            if (cells.at(ids[k]) < ONE) insert(ids[k]);
    }

    // Gives up every word but these, then fills with them.
    void move_to(const u32 *ids, size_t count) {
        std::vector<u8> wanted(cells.size());
        size_t kept = 0;
        for (size_t k = 0; k < count; k++) wanted.at(ids[k]) = 1, kept += chosen(ids[k]);
        if (2 * kept < size) {
            for (u32 &cell : cells) cell &= BARRED;
            size = 0, singles.clear();
        }
        for (size_t id = 0; id < cells.size(); id++)
            if (chosen(id) && !wanted[id]) remove(id);
        vacant.clear();
        meter.spend(2 * cells.size());
        fill(ids, count);
    }

    // Walks by swapping one word for one, and takes each word that comes free. After `patience` steps with no
    // gain it swaps one in for several. It ends on the largest choice seen.
    void improve(u64 seed, u64 limit, u64 patience, size_t depth) {
        Random random(seed);
        std::vector<u64> resting(cells.size());
        for (size_t id = 0; id < cells.size(); id++) note(id);
        take_vacant(random);
        Ids best = members();
        for (u64 step = 1, calm = 0, most = size; meter.work < limit && size; step++, calm++) {
            u32 id = NONE;
            if (calm < patience || size < most) id = single(random, resting, step);
            if (id == NONE || calm > 16 * patience) {
                if (size > best.size()) best = members();
                if (size + depth < best.size()) move_to(best.data(), best.size());
                calm = 0;
                if ((id = lightly_covered(random)) == NONE) continue;
            }
            insert(id);
            for (u32 out : evicted) remove(out), resting[out] = step + 3 + random.below(8);
            take_vacant(random);
            if (size > most) most = size, calm = 0;
        }
        if (size < best.size()) move_to(best.data(), best.size());
    }

    // Swaps words one for one, towards equal shares of the letters among the chosen and the `fixed` together.
    void balance(const u64 *fixed, size_t count, u64 seed, u64 limit) {
        Random random(seed);
        const auto &words = conflicts.words;
        Imbalance imbalance(conflicts.n, size + count);
        Ids list = members(), place(cells.size());
        for (size_t k = 0; k < count; k++) imbalance.count(fixed[k], 1);
        for (size_t k = 0; k < size; k++) imbalance.count(words[list[k]], 1), place[list[k]] = k;
        while (meter.work < limit && size && size < cells.size()) {
            const u32 in = random.below(cells.size());
            meter.spend(5);
            if (chosen(in) || cover(in) > 1) continue;
            u32 out = random.pick(list);
            if (cover(in))
                for (u32 id : neighbours(in)) out = chosen(id) ? id : out;
            meter.spend(6 * conflicts.n);
            if (imbalance.change(words[in], words[out]) > (random.percent(2) ? 8 : 0)) continue;
            remove(out), insert(in), vacant.clear();
            imbalance.count(words[in], 1), imbalance.count(words[out], -1);
            list[place[in] = place[out]] = in;
        }
    }

    Ids members() {
        Ids ids;
        for (size_t id = 0; id < cells.size(); id++)
            if (chosen(id)) ids.push_back(id);
        meter.spend(cells.size());
        return ids;
    }

  private:
    // A cell is its word's cover times ONE, plus flags.
    static constexpr u32 CHOSEN = 1, QUEUED = 2, ONE = 4, BARRED = 1u << 31, NONE = ~0u;
    static constexpr size_t MAX_REMEMBERED_WORDS = 1 << 19, MAX_REMEMBERED_IDS = 1 << 25;
    Ids cells;
    Ids singles, vacant;  // words that had a cover of one, and of none; checked when they are drawn
    Ids evicted;  // by the last insertion; the caller removes them
    std::vector<Ids> known;
    size_t remembered = 0;

    const Ids &neighbours(u32 id) {
        const bool keep = !known.empty() && known[id].empty() && remembered < MAX_REMEMBERED_IDS;
        if (keep) remembered += (known[id] = conflicts.of(conflicts.words[id], meter)).size();
        const Ids &ids = known.empty() || known[id].empty() ? conflicts.of(conflicts.words[id], meter) : known[id];
        meter.spend(100 + ids.size() * (known.empty() ? 5 : 2));
        return ids;
    }

    ALWAYS_INLINE void note(u32 id) {
        if (cells[id] < ONE) vacant.push_back(id);
        else if (cells[id] == ONE) cells[id] |= QUEUED, singles.push_back(id);
    }

    void insert(u32 in) {
        evicted.clear();
        for (u32 id : neighbours(in)) {
            const u32 cell = cells[id] += ONE;
            if (cell & CHOSEN) evicted.push_back(id);
            else if (cell == ONE) note(id);
        }
        cells[in] |= CHOSEN, size++;
    }

    void remove(u32 out) {
        cells[out] &= ~CHOSEN, size--;
        for (u32 id : neighbours(out))
            if ((cells[id] -= ONE) <= ONE) note(id);
    }

    static u32 pop(Ids &list, size_t at) {
        const u32 id = list[at];
        list[at] = list.back(), list.pop_back();
        return id;
    }

    void take_vacant(Random &random) {
        while (!vacant.empty())
            if (const u32 id = pop(vacant, random.below(vacant.size())); cells[id] < ONE) insert(id);
    }

    u32 single(Random &random, const std::vector<u64> &resting, u64 step) {
        for (int refused = 0; !singles.empty() && refused < 8; meter.spend(15)) {
            const u32 at = random.below(singles.size()), id = singles[at];
            if (cells[id] != (ONE | QUEUED)) cells[pop(singles, at)] &= ~QUEUED;
            else if (resting[id] < step) return id;
            else refused++;
        }
        return NONE;
    }

    // A word with a cover of two if one is soon found, else the least covered that was seen.
    u32 lightly_covered(Random &random) {
        u32 best = NONE;
        for (int k = 0; k < 200 && (best == NONE || cover(best) > 2); k++, meter.spend(8)) {
            const u32 id = random.below(cells.size());
            if (!chosen(id) && cells[id] < BARRED && (best == NONE || cover(id) < cover(best))) best = id;
        }
        return best;
    }
};

}  // namespace dnacode
