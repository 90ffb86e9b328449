// What the methods of orbits.h share, compiled once for each kernel.

ALWAYS_INLINE bool none(vec bits) { return all_ones(~bits); }
ALWAYS_INLINE int plane_distance(u64 a, u64 b) { return popcount(((a ^ b) | (a ^ b) >> 32) & FILL); }
ALWAYS_INLINE vec plane_distance(vec a, vec b) { return popcount(((a ^ b) | (a ^ b) >> 32) & splat(FILL)); }

// 512 counters, one bit plane to a vector, that note when they reach a threshold from 1 to 32.
struct Tally {
    vec planes[5], reached;

    ALWAYS_INLINE explicit Tally(int threshold) {
#pragma GCC unroll 5
        for (int k = 0; k < 5; k++) planes[k] = splat(-u64((32 - threshold) >> k & 1));
        reached = splat(0);
    }
    ALWAYS_INLINE static vec add_two(vec &plane, vec a, vec b) {
        vec half = plane ^ a, carry = (plane & a) | (half & b);
        plane = half ^ b;
        return carry;
    }
    ALWAYS_INLINE void add(vec a, vec b, vec c, vec e) {
        vec first = add_two(planes[0], a, b), second = add_two(planes[0], c, e);
        vec carry = add_two(planes[1], first, second);
#pragma GCC unroll 3
        for (int k = 2; k < 5; k++) {
            vec next = planes[k] & carry;
            planes[k] = planes[k] ^ carry, carry = next;
        }
        reached = reached | carry;
    }
};

// The group's action on words.
class Action : public OrbitSearch {
  public:
    Action(const Group &group, int d, int low, int high, bool mirror, u64 seed, Heartbeat *heartbeat)
        : OrbitSearch(group, d, low, high, mirror, seed, heartbeat), order(group.size()),
          pitch((order + LANES - 1) / LANES * LANES), must_move(order) {
        table.zeros(4 * n * pitch), images.zeros(pitch);
        for (int i = 0; i < n; i++)
            for (int letter = 0; letter < 4; letter++)
                for (size_t g = 0; g < order; g++) column(i, letter)[g] = group.elements[g].image(letter, i);
        for (size_t g = 0; mirror && g < order; g++)
            must_move[group.find(group.conjugate(group.generators[0], group.elements[g]))] = true;
        spend(order * (15 * n + 300));
    }

    void start_from(Words words) override {
        std::sort(words.begin(), words.end());
        std::vector<u8> seen(words.size());
        best.clear(), best_size = 0;
        for (size_t k = 0; k < words.size(); k++) {
            if (seen[k]) continue;
            const size_t size = list_orbit(words[k]);
            for (size_t g = 0; g < size; g++) {
                size_t at = std::lower_bound(words.begin(), words.end(), images[g]) - words.begin();
                if (at == words.size() || words[at] != images[g])
                    throw std::invalid_argument("the group does not keep the code");
                seen[at] = true;
            }
            best.push_back({words[k], u32(size), 0}), best_size += size;
            spend(150 * size);
        }
    }

  protected:
    const size_t order, pitch;
    std::vector<u8> must_move;
    Lines images;

    // For each element, the part of a word's image that one of its letters gives.
    ALWAYS_INLINE u64 *column(int i, int letter) const { return table + (4 * i + letter) * pitch; }

    void find_images(u64 word, u64 *out) const {
        const u64 *columns[32];
        for (int i = 0; i < n; i++) columns[i] = column(i, letter_at(word, i));
        for (size_t g = 0; g < pitch; g += LANES) {
            vec image = splat(0);
            for (int i = 0; i < n; i++) image = image | load(columns[i] + g);
            store(out + g, image);
        }
    }

    // Puts the distinct words of an orbit in `images`, and returns their number.
    size_t list_orbit(u64 word) {
        find_images(word, images + 0);
        spend(20 + pitch * (n + 8) / 12);
        if (std::count(images + 0, images + order, word) == 1) return order;
        spend(20 * order);
        std::sort(images + 0, images + order);
        return std::unique(images + 0, images + order) - (images + 0);
    }

    Words best_words() {
        Words words;
        for (const Orbit &orbit : best) {
            const size_t size = list_orbit(orbit.word);
            words.insert(words.end(), images + 0, images + size);
        }
        return words;
    }

    ALWAYS_INLINE int gc_excess(int gc) const { return std::max(low - gc, 0) + std::max(gc - high, 0); }

    u32 random_template() {
        u32 bits = random.next() & low_mask(n);
        for (int gc; gc_excess(gc = popcount(bits));) {
            u32 bit = 1u << random.below(n);
            bits = gc < low ? bits | bit : bits & ~bit;
        }
        return bits;
    }

  private:
    Lines table;
};

#include "orbit_listing.h"
#include "orbit_clique.h"
#include "orbit_repair.h"

static OrbitSearch *make_search(const Group &group, int d, int low, int high, bool mirror, u64 seed,
                                Heartbeat *heartbeat) {
    return new Repair(group, d, low, high, mirror, seed, heartbeat);
}
