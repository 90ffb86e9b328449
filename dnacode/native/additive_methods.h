// The methods of additive.h. They are scalar, and compiled for each kernel for its bit counting.

ALWAYS_INLINE int weight(u64 word) { return popcount((word | word >> 32) & FILL); }

// Grows a code that the group keeps, one small submodule at a time, backing up at random when stuck.
class Grower {
  public:
    Grower(const Group &group, int d, u64 seed, Budget &budget)
        : group(group), n(group.n), d(d), random(seed), budget(budget) {
        for (const Map &generator : group.generators) generators.push_back(matrix(generator));
        for (int k = 0; k < 4; k++) split_by(k ? random.pick(group.elements) : long_element());
    }

    // The largest code found, or none if it has fewer than `least` rows.
    Words run(int least) {
        std::vector<Span> chain(1);
        Words best;
        const u64 start = budget.work, allowed = budget.limit - start;
        for (int reached = 0; budget.left();) {
            Span next;
            if (step(chain.back(), next)) {
                chain.push_back(next);
                continue;
            }
            reached = std::max(reached, chain.back().dimension);
            if (chain.back().dimension >= std::max<int>(least, best.size() + 1) && is_code(chain.back(), d - 1, true))
                best = chain.back().basis();
            if (chain.size() == 1 || (reached + 2 < least && budget.work - start > allowed / 4)) break;
            chain.resize(random.percent(30) ? 1 : 1 + random.below(chain.size() - 1));
        }
        return best;
    }

  private:
    using Matrix = std::array<u64, 64>;  // the image of each bit
    struct Splitting {
        std::vector<Matrix> projections;
        Matrix nilpotent;  // one plus the part of even order
    };

    const Group &group;
    const int n, d;
    Random random;
    Budget &budget;
    std::vector<Matrix> generators;
    std::vector<Splitting> splittings;
    u64 options[32][3];  // the combinations of rows whose pivots lie in one position
    int option_count[32], positions;

    Matrix matrix(const Map &map) const {
        Matrix m{};
        for (int i = 0; i < n; i++) m[i] = map.image(1, i), m[32 + i] = map.image(2, i);
        return m;
    }
    ALWAYS_INLINE static u64 apply(const Matrix &m, u64 v) {
        u64 image = 0;
        for (; v; v &= v - 1) image ^= m[__builtin_ctzll(v)];
        return image;
    }
    static void add_to(Matrix &sum, const Matrix &term) {
        for (int k = 0; k < 64; k++) sum[k] ^= term[k];
    }

    Map long_element() {
        Map longest;
        for (int k = 0, most = 1; k < 8; k++) {
            const Map map = random.pick(group.elements);
            if (int period = group.order(map); period > most) longest = map, most = period;
        }
        return longest;
    }

    void split_by(const Map &map) {
        const int period = group.order(map), even = period & -period, odd = period / even;
        Splitting splitting{{}, matrix(Map())};
        add_to(splitting.nilpotent, matrix(group.power(map, odd)));
        std::vector<bool> used(odd);
        for (int s = 1; s < odd; s++) {
            if (used[s]) continue;
            splitting.projections.emplace_back();
            for (int t : cyclotomic_coset(s, odd))
                used[t] = true, add_to(splitting.projections.back(), matrix(group.power(map, even * t)));
        }
        splittings.push_back(splitting);
        budget.spend(1000 + 600 * period);
    }

    // Narrows `space` to the v whose image, plus v if `shifted`, lies in the code; false if there are none.
    bool narrow(Words &space, const Span &code, const Matrix &m, bool shifted) {
        Span images;
        Words kernel;
        for (u64 v : space)
            if (u64 tag = v; !images.add(code.reduce(apply(m, v) ^ (shifted ? v : 0)), tag)) kernel.push_back(tag);
        budget.spend(60 + space.size() * (20 + 2 * code.dimension + space.size()));
        if (kernel.empty()) return false;
        space = kernel;
        return true;
    }

    bool step(const Span &code, Span &next) {
        Words outside;
        u64 pivots = 0;
        for (int k = 0; k < code.dimension; k++) pivots |= code.rows[k] & -code.rows[k];
        for (u64 bits = (low_mask(n) << 32 | low_mask(n)) & ~pivots; bits; bits &= bits - 1)
            outside.push_back(bits & -bits);
        for (int attempt = 0; attempt < 8 && !outside.empty() && budget.left(); attempt++) {
            Words space = outside;
            for (size_t k = 0; k < splittings.size() && (k == 0 || random.percent(70)); k++) {
                for (const Matrix &projection : splittings[k].projections)
                    if (bool shifted = random.percent(50); !narrow(space, code, projection, shifted))
                        narrow(space, code, projection, !shifted);
                narrow(space, code, splittings[k].nilpotent, false);
            }
            for (int tries = space.size() < 7 ? 1 << space.size() >> 1 : 64; tries--;) {
                const u64 v = combine(space, random.next());
                budget.spend(30);
                if (weight(v) < d || !spin(code, v, next)) continue;
                // Some image of a light word is light on the pivot positions too. The proof comes later.
                if (is_code(next, std::min((d - 1) * next.dimension / (2 * n) + 1, d - 1), false)) return true;
            }
        }
        return false;
    }

    bool spin(const Span &code, u64 v, Span &next) {
        next.dimension = code.dimension;
        std::copy_n(code.rows, code.dimension, next.rows), std::fill_n(next.tags, code.dimension, 0);
        next.add(v);
        for (int k = code.dimension; k < next.dimension; k++) {
            if (weight(next.rows[k]) < d || next.dimension > 2 * (n - d + 1)) return false;
            for (const Matrix &generator : generators) next.add(apply(generator, next.rows[k]));
            budget.spend(generators.size() * (25 + 2 * next.dimension));
        }
        return next.dimension > code.dimension;
    }

    // Whether no word that is nonzero in at most `depth` pivot positions weighs less than d. With depth
    // d - 1 that is a proof. Also false if it would take too long.
    bool is_code(const Span &code, int depth, bool proof) {
        u64 rows[64];
        int done = 0, first[33];
        std::copy_n(code.rows, code.dimension, rows);
        positions = 0;
        for (int i = 0, start = random.below(n); i < n && done < code.dimension; i++) {
            first[positions] = done;
            for (int bit : {(start + i) % n, 32 + (start + i) % n}) {
                int k = done;
                while (k < code.dimension && !(rows[k] >> bit & 1)) k++;
                if (k == code.dimension) continue;
                const u64 pivot = rows[k];
                rows[k] = rows[done];
                for (k = 0; k < code.dimension; k++) rows[k] ^= pivot & -(rows[k] >> bit & 1);
                rows[done++] = pivot;
            }
            positions += done > first[positions];
        }
        first[positions] = done;
        for (int p = 0; p < positions; p++) {
            const u64 a = rows[first[p]], b = rows[first[p + 1] - 1];
            options[p][0] = a, options[p][1] = b, options[p][2] = a == b ? a : a ^ b;
            option_count[p] = a == b ? 1 : 3;
        }
        budget.spend(50 + code.dimension * code.dimension / 2);
        give_up = budget.work + (proof ? 100'000'000 : 2'000'000);
        for (int t = 1; t <= std::min(depth, positions); t++)
            if (!all_heavy(0, 0, t)) return !proof && budget.work > give_up;
        return true;
    }
    u64 give_up;

    bool all_heavy(u64 sum, int from, int more) {
        if (more == 1) {
            bool light = false;
            for (int p = from; p < positions; p++)
                light |= (weight(sum ^ options[p][0]) < d) | (weight(sum ^ options[p][1]) < d) |
                         (weight(sum ^ options[p][2]) < d);
            budget.spend(5 + 4 * (positions - from));
            return !light && budget.work <= give_up;
        }
        for (int p = from; p + more <= positions; p++)
            for (int k = 0; k < option_count[p]; k++)
                if (!all_heavy(sum ^ options[p][k], p + 1, more - 1)) return false;
        return true;
    }
};

// Climbs over the three ways to pair each position's letters into classes. For a pairing, the templates
// form a binary code, and one Walsh transform over its dual counts the right weights in all its cosets.
// With `mirror`, the code equals its reverse, and the coset must equal its reverse complement.
class Slicer {
  public:
    Slicer(int n, int low, int high, bool mirror, const Words &basis, u64 seed, Budget &budget)
        : n(n), low(low), high(high), mirror(mirror), basis(basis), random(seed), budget(budget) {
        double binomial[33][33] = {};
        for (int a = 0; a <= n; a++)
            for (int b = 0; b <= a; b++) binomial[a][b] = b ? binomial[a - 1][b - 1] + binomial[a - 1][b] : 1;
        for (int u = 0; u <= n; u++) {
            krawtchouk[u] = 0;
            for (int w = low; w <= high && w <= n; w++)
                for (int j = 0; j <= w; j++)
                    krawtchouk[u] += (j % 2 ? -1 : 1) * binomial[u][j] * binomial[n - u][w - j];
        }
        // A check that reads the chosen class bit at every position makes all templates of one parity.
        Span columns, symmetric;
        for (u64 bits = low_mask(n) << 32 | low_mask(n); bits; bits &= bits - 1) {
            u64 column = 0, tag = bits & -bits;
            for (size_t k = 0; k < basis.size(); k++) column |= u64((basis[k] & tag) != 0) << k;
            if (!columns.add(column, tag) && (!mirror || !symmetric.add(tag ^ reversed(tag), tag)))
                checks.push_back(tag);
        }
    }

    Slice run() {
        Slice best = evaluate(basis);
        while (budget.left() && best.size < double(u64(1) << std::min<size_t>(basis.size(), 62))) {
            Slice now = random.percent(25) && best.size ? best : evaluate(paired_by(heavy_check()));
            for (int stale = 0; stale < 3 * n && budget.left(); stale++) {
                u32 turned = 1u << random.below(n);
                if (random.percent(30)) turned |= 1u << random.below(n);
                if (mirror) turned |= reversed(turned);
                Words rows = now.basis;
                const u32 twice = turned & (mirror ? -random.below(2) : random.next());
                for (u64 &row : rows) row = turn(turn(row, turned), twice);
                const Slice next = evaluate(rows);
                if (next.size > now.size) stale = 0;
                if (next.size >= now.size) now = next;
            }
            if (now.size >= best.size) best = now;
        }
        return best;
    }

  private:
    const int n, low, high;
    const bool mirror;
    const Words &basis;
    Random random;
    Budget &budget;
    double krawtchouk[33];  // summed over the GC range; these and the counts are exact in a double
    Words checks;
    std::vector<double> counts;

    u64 reversed(u64 word) const {
        u64 x = __builtin_bswap64(word);
        x = (x >> 4 & 0x0f0f0f0f0f0f0f0f) | (x & 0x0f0f0f0f0f0f0f0f) << 4;
        x = (x >> 2 & 0x3333333333333333) | (x & 0x3333333333333333) << 2;
        x = (x >> 1 & LOW_BITS) | (x & LOW_BITS) << 1;
        return (x << 32 | x >> 32) >> (32 - n);
    }
    // At the given positions, (template, fill) becomes (fill, template + fill): the next pairing.
    static u64 turn(u64 word, u32 at) {
        const u32 x = word >> 32, y = word;
        return u64(x ^ ((x ^ y) & at)) << 32 | (y ^ (x & at));
    }

    u64 heavy_check() {
        u64 best = 0, check = combine(checks, random.next());
        for (int k = 0; k < 2000 && !checks.empty() && weight(best) < n; k++) {
            check ^= random.pick(checks), budget.spend(5);
            if (weight(check) > weight(best)) best = check;
        }
        return random.percent(90) ? best : 0;
    }

    Words paired_by(u64 check) {
        u64 noise = random.next() & (low_mask(n) << 32 | low_mask(n));
        if (mirror) noise ^= reversed(noise);
        const u64 silent = ~(check | check >> 32) & FILL;
        check |= noise & (silent << 32 | silent);
        const u32 once = check, twice = once & check >> 32;
        Words rows = basis;
        for (u64 &row : rows) row = turn(turn(row, once), twice);
        return rows;
    }

    // How many of the 2^k words offset + rows have the right GC-content.
    double count_directly(const Words &rows, u64 offset) {
        u64 count = 0;
        for (u64 k = 1;; offset ^= rows[__builtin_ctzll(k++)]) {
            count += unsigned(popcount(offset >> 32) - low) <= unsigned(high - low);
            if (k >> rows.size()) break;
        }
        budget.spend(u64(2) << rows.size());
        return count;
    }

    Slice evaluate(const Words &rows) {
        Slice slice{rows, 0, 0};
        Span templates;
        for (u64 row : rows) templates.add(row >> 32);
        budget.spend(300 + 4 * rows.size() * n);
        // The offsets to choose from are `slice.offset` plus any sum of `moves`.
        Words moves, palindromes;
        bool may_be_fixed = false;
        if (mirror && !first_mirrored_offset(rows, slice.offset, palindromes, may_be_fixed)) return slice;
        Span reached = templates;
        for (int i = 0; i < n; i++) {
            const u64 move = u64(1) << (32 + i) | u64(mirror) << (31 + n - i);
            if (reached.add(move >> 32)) moves.push_back(move);
        }
        const double kernel = double(u64(1) << (rows.size() - templates.dimension));
        const int redundancy = n - templates.dimension;
        if (redundancy <= 12 || templates.dimension >= redundancy || moves.empty()) best_coset(templates, moves, slice);
        else some_coset(templates, moves, slice);
        slice.size *= kernel;
        if (may_be_fixed && palindromes.size() <= 12) slice.size -= count_directly(palindromes, slice.offset);
        else if (may_be_fixed) slice.size -= 1;  // too many to count here, and few beside the rest
        return slice;
    }

    // Finds an offset v with v + its reverse complement in the code, if possible one that leaves
    // the coset no word equal to its own reverse complement.
    bool first_mirrored_offset(const Words &rows, u64 &offset, Words &palindromes, bool &may_be_fixed) {
        Span sums;
        for (u64 row : rows)
            if (u64 tag = row; !sums.add(row ^ reversed(row), tag)) palindromes.push_back(tag);
        const u64 half = low_mask(n / 2) << 32 | low_mask(n / 2);
        budget.spend(500 + 2 * rows.size() * rows.size());
        for (int tries = 0; tries < 24; tries++) {
            const u64 word = combine(palindromes, random.next());
            if (n % 2 ? letter_at(word, n / 2) == 1 : sums.reduce(word) != 0 && (tries || random.percent(70))) {
                offset = (word ^ FILL) & half;
                return true;
            }
            if (n % 2 == 0 && tries == 0 && sums.reduce(word)) break;
        }
        offset = FILL & half, may_be_fixed = true;
        return n % 2 == 0;
    }

    void best_coset(const Span &templates, const Words &moves, Slice &slice) {
        // A basis of the dual: for each free position, the check that gives it from the pivots.
        u64 pivots = 0, residues[32];
        for (int k = 0; k < templates.dimension; k++) pivots |= templates.rows[k] & -templates.rows[k];
        for (int i = 0; i < n; i++) residues[i] = templates.reduce(u64(1) << i);
        Words dual;
        for (u64 bits = low_mask(n) & ~pivots; bits; bits &= bits - 1) {
            u64 check = 0;
            for (int i = 0; i < n; i++) check |= u64((residues[i] & bits & -bits) != 0) << i;
            dual.push_back(check);
        }
        const size_t size = size_t(1) << dual.size();
        counts.resize(size);
        for (u64 k = 1, check = 0;; check ^= dual[__builtin_ctzll(k++)]) {
            counts[(k - 1) ^ (k - 1) >> 1] = krawtchouk[popcount(check)];
            if (k == size) break;
        }
        for (size_t stride = 1; stride < size; stride *= 2)
            for (size_t start = 0; start < size; start += 2 * stride)
                for (size_t k = start; k < start + stride; k++) {
                    const double a = counts[k], b = counts[k + stride];
                    counts[k] = a + b, counts[k + stride] = a - b;
                }
        size_t steps[32], at = 0;
        u64 offset = slice.offset ^ combine(moves, random.next());
        for (size_t k = 0; k <= moves.size(); k++) {
            size_t &syndrome = k < moves.size() ? steps[k] : at;
            syndrome = 0;
            for (size_t j = 0; j < dual.size(); j++)
                syndrome |= size_t(popcount((k < moves.size() ? moves[k] : offset) >> 32 & dual[j]) & 1) << j;
        }
        for (u64 k = 1;; k++) {
            if (counts[at] / size > slice.size) slice.size = counts[at] / size, slice.offset = offset;
            if (k >> moves.size()) break;
            at ^= steps[__builtin_ctzll(k)], offset ^= moves[__builtin_ctzll(k)];
        }
        budget.spend(size * (6 + dual.size()) + 2 * n * n);
    }

    // Where the cosets are too many and small: a short climb among them.
    void some_coset(const Span &templates, const Words &moves, Slice &slice) {
        Words rows = templates.basis();
        for (u64 &row : rows) row <<= 32;
        slice.offset ^= combine(moves, random.next());
        for (int tries = 0; tries < 4 * n; tries++) {
            const u64 offset =
                slice.offset ^ (tries ? random.pick(moves) : 0) ^ (random.percent(50) ? random.pick(moves) : 0);
            if (double size = count_directly(rows, offset); size >= slice.size)
                slice.size = size, slice.offset = offset;
        }
    }
};
