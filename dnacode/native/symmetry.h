// Groups of maps that keep Hamming distance.
//
// The search holds a word as two planes, template << 32 | fill. Position i is bit i of each, and its
// letter is 2 * template bit + fill bit: A T C G = 0 1 2 3. So the template's weight is the GC-content.
#pragma once
#include <algorithm>
#include <array>
#include <vector>

#include "cpu.h"

namespace dnacode {

using Words = std::vector<u64>;

constexpr u64 FILL = 0xffffffff;
inline int letter_at(u64 word, int i) { return (word >> (32 + i) & 1) << 1 | (word >> i & 1); }
inline u64 letter_in(int letter, int i) { return (u64(letter >> 1) << 32 | (letter & 1)) << i; }

// The 24 permutations of the letters, numbered in lexicographic order.
struct Relabellings {
    u8 image[24][4], product[24][24], inverse[24];  // product[a][b] does b, then a

    Relabellings() {
        u8 letters[4] = {0, 1, 2, 3};
        for (auto &row : image) std::copy_n(letters, 4, row), std::next_permutation(letters, letters + 4);
        for (int a = 0; a < 24; a++)
            for (int b = 0; b < 24; b++) {
                for (int l = 0; l < 4; l++) letters[l] = image[a][image[b][l]];
                int c = 0;
                while (!std::equal(letters, letters + 4, image[c])) c++;
                product[a][b] = c;
                if (c == 0) inverse[a] = b;
            }
    }
};
static const Relabellings LOCAL;
constexpr u8 COMPLEMENT = 7;                                 // 1 0 3 2
constexpr std::array<u8, 4> KEEP_CLASSES = {0, 1, 6, 7};     // swap A with T, C with G, or both
constexpr std::array<u8, 4> SWAP_CLASSES = {16, 17, 22, 23};  // exchange AT with CG
constexpr u8 LINEAR_MAPS = 6;                                // the first six fix letter 0

// The letter at position i is relabelled by local[i] and moves to position to[i].
struct Map {
    u8 to[32], local[32];

    Map() {
        for (int i = 0; i < 32; i++) to[i] = i, local[i] = 0;
    }
    bool operator==(const Map &other) const { return !std::memcmp(this, &other, sizeof other); }
    bool operator!=(const Map &other) const { return !(*this == other); }
    u64 hash() const {
        u64 parts[8], sum = 0;
        std::memcpy(parts, this, sizeof parts);
        for (u64 part : parts) sum = (sum ^ part ^ sum >> 29) * 0x9e3779b97f4a7c15;
        return sum >> 32;
    }
    u64 image(int letter, int i) const { return letter_in(LOCAL.image[local[i]][letter], to[i]); }
};

// The maps of n positions.
struct Space {
    int n;

    Map product(const Map &second, const Map &first) const {
        Map both;
        for (int i = 0; i < n; i++) {
            both.to[i] = second.to[first.to[i]];
            both.local[i] = LOCAL.product[second.local[first.to[i]]][first.local[i]];
        }
        return both;
    }
    Map inverse(const Map &map) const {
        Map back;
        for (int i = 0; i < n; i++) back.to[map.to[i]] = i, back.local[map.to[i]] = LOCAL.inverse[map.local[i]];
        return back;
    }
    Map conjugate(const Map &map, const Map &by) const { return product(by, product(map, inverse(by))); }
    Map power(Map map, int exponent) const {
        Map result;
        for (; exponent; exponent >>= 1, map = product(map, map))
            if (exponent & 1) result = product(result, map);
        return result;
    }
    // The order of an element of a group small enough to list.
    int order(const Map &map) const {
        int count = 1;
        for (Map x = map; x != Map(); x = product(x, map)) count++;
        return count;
    }
    u64 apply(const Map &map, u64 word) const {
        u64 image = 0;
        for (int i = 0; i < n; i++) image |= map.image(letter_at(word, i), i);
        return image;
    }
    u32 moved(const Map &map) const {
        u32 positions = 0;
        for (int i = 0; i < n; i++) positions |= u32(map.to[i] != i) << i;
        return positions;
    }
};

class Group : public Space {
  public:
    std::vector<Map> generators, elements;  // the first element is the identity

    explicit Group(int n) : Space{n}, elements(1), slots(16, -1) { slots[slot(Map())] = 0; }

    size_t size() const { return elements.size(); }
    int find(const Map &map) const { return slots[slot(map)]; }
    bool contains(const Map &map) const { return find(map) >= 0; }

    // Adds a generator. Gives false, and changes nothing, if the group would pass `cap` elements or
    // gain one that is not `fit`.
    template <class Test>
    bool extend(const Map &generator, size_t cap, Test fit) {
        const size_t before = size();
        generators.push_back(generator);
        for (size_t i = 0; i < size(); i++)
            for (size_t k = i < before ? generators.size() - 1 : 0; k < generators.size(); k++) {
                Map next = product(generators[k], elements[i]);
                products++;
                if (contains(next)) continue;
                if (size() >= cap || !fit(next)) {
                    for (; size() > before; elements.pop_back()) slots[slot(elements.back())] = -1;
                    generators.pop_back();
                    return false;
                }
                insert(next);
            }
        return true;
    }
    bool extend(const Map &generator, size_t cap) {
        return extend(generator, cap, [](const Map &) { return true; });
    }

    u64 products = 0;  // counts the work done

  private:
    std::vector<int> slots;

    size_t slot(const Map &map) const {
        size_t at = map.hash() & (slots.size() - 1);
        while (slots[at] >= 0 && elements[slots[at]] != map) at = (at + 1) & (slots.size() - 1);
        return at;
    }
    void insert(const Map &map) {
        elements.push_back(map);
        size_t first = size() - 1;
        if (3 * size() > slots.size()) slots.assign(4 * slots.size(), -1), first = 0;
        for (size_t i = first; i < size(); i++) slots[slot(elements[i])] = i;
    }
};

constexpr size_t MAX_GROUP = 1 << 13;

// The group of generators as Python holds them: for each, n targets and then n relabellings.
inline Group group_from(int n, const std::vector<u8> &bytes) {
    if (n < 1 || n > 32 || bytes.size() % (2 * n)) throw std::invalid_argument("generators of the wrong length");
    Group group(n);
    for (size_t at = 0; at < bytes.size(); at += 2 * n) {
        Map map;
        u64 targets = 0;
        for (int i = 0; i < n; i++) {
            map.to[i] = bytes[at + i], map.local[i] = bytes[at + n + i];
            if (map.to[i] < n && map.local[i] < 24) targets |= u64(1) << map.to[i];
        }
        if (targets != low_mask(n)) throw std::invalid_argument("a generator is no permutation");
        if (!group.extend(map, MAX_GROUP)) throw std::invalid_argument("the group is too large");
    }
    return group;
}

inline std::vector<u8> bytes_of(const Group &group) {
    std::vector<u8> bytes;
    for (const Map &map : group.generators) {
        bytes.insert(bytes.end(), map.to, map.to + group.n);
        bytes.insert(bytes.end(), map.local, map.local + group.n);
    }
    return bytes;
}

// The exponents s, 2s, 4s, ... modulo an odd m. Over GF(2), the sum of these powers of an element of
// order m is a projection, and such projections split a module into the parts that codes are made of.
inline std::vector<int> cyclotomic_coset(int s, int m) {
    std::vector<int> coset{s};
    for (int t = 2 * s % m; t != s; t = 2 * t % m) coset.push_back(t);
    return coset;
}

}  // namespace dnacode
