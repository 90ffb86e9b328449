// For small codes of long words, where candidates cannot be listed: add a random orbit, then change
// one letter of one orbit at a time, by tabu search on the total shortfall of distance and GC-content.
// Short orbits stay as they are.

class Repair : public Clique {
  public:
    using Clique::Clique;

    void repair(u64 budget) override {
        const u64 end = work + budget;
        for (int byte = 0; byte < 256; byte++) {
            spread[byte] = 0;
            for (int k = 0; k < 8; k++) spread[byte] |= u64(byte >> k & 1) << 8 * k;
        }
        moved.clear();
        for (const Map &map : group.elements) moved.push_back(group.moved(map));
        while (work < end && best_size + order <= MAX_WORDS && grow(end)) continue;
    }

  private:
    static constexpr size_t MAX_WORDS = 1024;
    u64 spread[256];  // bit k becomes byte k
    std::vector<u32> moved;
    Words words;  // each whole orbit in the order of the elements, then the short orbits
    size_t whole, count;
    std::vector<u64> tabu_until;

    struct Move {
        int change, ties;
        size_t orbit;
        int position, letter;
    };

    void place(size_t orbit, u64 word) {
        find_images(word, images + 0);
        std::copy_n(images + 0, order, &words[orbit * order]);
    }

    bool grow(u64 end) {
        std::vector<Orbit> code, brief;
        for (const Orbit &orbit : best) (orbit.size == order ? code : brief).push_back(orbit);
        code.push_back({u64(random_template()) << 32 | (random.next() & low_mask(n)), u32(order), 0});
        whole = code.size(), count = best_size + order;
        words.assign(whole * order, 0), tabu_until.assign(whole * 32, 0);
        for (size_t k = 0; k < whole; k++) place(k, code[k].word);
        for (const Orbit &orbit : brief) {
            const size_t size = list_orbit(orbit.word);
            words.insert(words.end(), images + 0, images + size);
        }
        words.resize(count + LANES);
        const int tenure = 3 + random.below(8);
        for (u64 step = 1; work < end; step++) {
            Move move{1 << 20, 0, 0, -1, 0};
            bool sound = true;
            for (size_t k = 0; k < whole; k++) sound &= !consider(k, step, move);
            if (sound) {
                for (size_t k = 0; k < whole; k++) code[k].word = words[k * order];
                code.insert(code.end(), brief.begin(), brief.end());
                best = code, best_size = count;
                return true;
            }
            if (move.position < 0) continue;
            const u64 word = words[move.orbit * order] & ~letter_in(3, move.position);
            place(move.orbit, word | letter_in(move.letter, move.position));
            tabu_until[32 * move.orbit + move.position] = step + 1 + random.below(tenure);
            spend(40 + pitch * n / 10);
        }
        return false;
    }

    ALWAYS_INLINE void add_bits(u64 *bytes, u32 bits) const {
        for (int k = 0; 8 * k < n; k++) bytes[k] += spread[bits >> 8 * k & 255];
    }

    // Whether an orbit falls short; if so, its moves compete for `move`. An orbit's own words are
    // treated as if they stood still, which is exact to first order.
    bool consider(size_t orbit, u64 step, Move &move) {
        const size_t own = orbit * order;
        const u64 word = words[own];
        const int gc = popcount(word >> 32), excess = gc_excess(gc);
        u64 tight[MAX_WORDS / 64] = {};
        unsigned close = 0;
        for (size_t at = 0; at < count; at += LANES) {
            const vec distances = plane_distance(load(&words[at]), splat(word));
            unsigned valid = count - at >= LANES ? 0xff : (1u << (count - at)) - 1;
            if (own - at < LANES) valid ^= 1u << (own - at);
            close |= less(distances, splat(d)) & valid;
            tight[at / 64] |= u64(less(distances, splat(d + 1)) & valid) << at % 64;
        }
        spend(10 + count * 3 / 4);
        if (!close && !excess) return false;
        u64 hits[4][4] = {}, relief[4] = {}, cost = 9 * n;  // a byte for each position
        for (size_t k = 0; 64 * k < count; k++)
            for (u64 bits = tight[k]; bits; bits &= bits - 1, cost += n) {
                const size_t at = 64 * k + __builtin_ctzll(bits);
                const u32 live = at - own < order ? moved[at - own] : ~0u, x = words[at] >> 32, y = words[at];
                add_bits(hits[0], ~x & ~y & live), add_bits(hits[1], ~x & y & live);
                add_bits(hits[2], x & ~y & live), add_bits(hits[3], x & y & live);
                if (plane_distance(word, words[at]) < d) add_bits(relief, ~((x ^ word >> 32) | (y ^ word)) & live);
            }
        spend(cost);
        for (int i = 0; i < n; i++) {
            if (tabu_until[32 * orbit + i] >= step) continue;
            const int now = letter_at(word, i), gain = relief[i / 8] >> i % 8 * 8 & 255;
            const int crossing = gc_excess(gc + (now & 2 ? -1 : 1)) - excess;
            for (int flip = 1; flip < 4; flip++) {
                const int change = int(hits[now ^ flip][i / 8] >> i % 8 * 8 & 255) - gain + (flip & 2 ? crossing : 0);
                if (change > move.change) continue;
                const int ties = change < move.change ? 1 : move.ties + 1;
                if (ties == 1 || !random.below(ties)) move = {change, ties, orbit, i, now ^ flip};
                move.ties = ties;
            }
        }
        return true;
    }
};
