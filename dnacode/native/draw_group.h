// Random groups: start from one map or a given group, and add maps that are likely to keep it small.
#pragma once
#include <numeric>

#include "random.h"
#include "symmetry.h"

namespace dnacode {

struct GroupRequest {
    int n, d;
    int order;        // to aim for
    bool linear;      // letters are relabelled by linear maps; otherwise GC-content is kept
    bool swap_classes;  // AT may be exchanged with CG everywhere at once
    bool mix_classes;   // or at any position, for codes whose GC-content is free
    // With `mirror`, the first generator is reverse-complement (if linear, reversal). A linear one may
    // leave out up to `spare` last positions, which it fixes, from a code of length n - spare.
    bool mirror;
    int spare;
};

class GroupDrawer : Space {
  public:
    GroupDrawer(const GroupRequest &request, u64 seed) : Space{request.n}, request(request), random(seed) {
        least_mean = std::min(4 * request.d, 3 * n) * (50 + random.below(46)) / 100;
    }

    u64 work = 0;

    // Extends `group`. False if a mirror is asked for and none was found.
    bool draw(Group &group) {
        bool needs_mirror = request.mirror && (group.generators.empty() || !straighten(group));
        const size_t cap = std::min<size_t>(MAX_GROUP, std::max(2 * request.order, 4));
        if (group.generators.empty()) {
            for (u8 constant : constants()) {
                Map everywhere;
                std::fill_n(everywhere.local, n, constant);
                group.extend(everywhere, cap);
            }
            constant_order = group.size();
        }
        for (int tries = 0; tries < 150 && (needs_mirror || 3 * group.size() < 2u * request.order); tries++) {
            Map map;
            const bool mirror_now = needs_mirror && group.size() > 1 && (tries < 12 || tries % 3);
            if (needs_mirror && tries == 40) break;
            if (!(mirror_now ? normaliser(group, map, true) : propose(group, map))) continue;
            if (group.contains(map) || !fit(map)) continue;
            if (group.extend(map, cap, [this](const Map &element) { return fit(element); }) && needs_mirror)
                needs_mirror = !straighten(group);
        }
        work += 60 * group.products;
        return !needs_mirror;
    }

  private:
    GroupRequest request;
    Random random;
    int least_mean;  // in quarters of a letter
    size_t constant_order = 1;

    // Relabellings to apply at every position: scalars of GF(4) for linear codes and, for codes of large
    // distance, adding a constant word over GF(4) or Z4, as in generalised Hadamard and conference matrices.
    std::vector<u8> constants() {
        if (request.linear) return random.percent(50) ? std::vector<u8>{3} : std::vector<u8>{};
        const int chance = request.mix_classes ? 60 : 2 * request.d > n ? 35 : 0;
        if (!random.percent(chance)) return {};
        if (!request.swap_classes) return {COMPLEMENT};
        if (random.percent(50)) return {SWAP_CLASSES[1]};
        return {COMPLEMENT, SWAP_CLASSES[0]};
    }

    // A map that can only move a word by less than d, or mostly does, leaves few orbits that are codes.
    bool fit(const Map &map) const {
        int support = 0, mean = 0;
        for (int i = 0; i < n; i++) {
            const u8 *image = LOCAL.image[map.local[i]];
            int changed = map.to[i] != i ? 3 : (image[0] != 0) + (image[1] != 1) + (image[2] != 2) + (image[3] != 3);
            support += changed > 0, mean += changed;
        }
        return support >= request.d && (request.linear || mean >= least_mean);
    }

    u8 random_local(bool swapping) {
        if (request.mix_classes) swapping = random.percent(50);
        return request.linear ? random.below(LINEAR_MAPS) : random.pick(swapping ? SWAP_CLASSES : KEEP_CLASSES);
    }

    // The least power of a map that lies in the group; 1 if that is too high to be of use.
    int order_over(const Group &group, const Map &map) {
        Map x = map;
        for (int count = 1; count <= 128; count++, x = product(x, map), work += 50)
            if (group.contains(x)) return count;
        return 1;
    }

    bool propose(const Group &group, Map &map) {
        work += 300;
        if (group.size() == constant_order) {
            map = shift(group.size() == 3);
            return true;
        }
        if (!request.linear && random.percent(request.d * 2 > n + 2 ? 20 : 40)) {
            map = letter_swaps(group);
            return true;
        }
        if (!normaliser(group, map, false)) return false;
        int period = order_over(group, map);
        std::vector<int> divisors;
        for (int k = 1; k < period; k++)
            if (period % k == 0) divisors.push_back(k);
        if (!divisors.empty()) map = power(map, random.pick(divisors));
        return true;
    }

    // Equal cycles, then shorter ones that divide them, each with a relabelling as it closes.
    Map shift(bool scalars_only) {
        Map map;
        int length = 1 + random.below(n);
        if (random.percent(70))
            while (n % length > 2 || (length == 1 && n > 1)) length = 1 + random.below(n);
        const bool swapping = !request.linear && request.swap_classes && random.percent(25);
        const int style = random.below(4);
        auto twist = [&] {
            return scalars_only ? u8(random.percent(33) ? 0 : 3 + random.below(2)) : random_local(swapping);
        };
        const u8 plain = swapping ? SWAP_CLASSES[0] : 0, common = twist();
        for (int start = 0, cycle = length; start < n; start += cycle) {
            if (start && start + 2 * cycle > n && cycle <= 4 && random.percent(20)) cycle = 1;
            while (cycle > n - start || length % cycle) cycle = 1 + random.below(cycle);
            for (int i = 0; i < cycle; i++) map.to[start + i] = start + (i + 1) % cycle, map.local[start + i] = plain;
            if (style == 3 || (cycle < length && random.percent(70))) map.local[start] = twist();
            else if (style == 2) map.local[start] = common;
        }
        return map;
    }

    // A map that only swaps letters, projected so that the group has few conjugates of it.
    Map letter_swaps(const Group &group) {
        Map map;
        const bool complements = random.percent(50);
        for (int i = 0; i < n; i++) map.local[i] = complements ? random.below(2) * COMPLEMENT : random_local(false);
        for (int round = 1 + random.below(2 + group.generators.size()); round--;) {
            Map g = random.percent(50) ? random.pick(group.generators) : random.pick(group.elements);
            int period = order(g), even = period & -period, odd = period / even;
            Map odd_part = power(g, even), even_part = power(g, odd);
            for (int k = 0; odd > 1 && k < 3; k++) {
                Map projected = random.percent(50) ? map : Map();
                for (int t : cyclotomic_coset(1 + random.below(odd - 1), odd))
                    projected = product(projected, conjugate(map, power(odd_part, t))), work += 400;
                if (!group.contains(projected)) map = projected;
            }
            for (int k = 1; k < even && random.percent(90); k++, work += 200) {
                Map summed = product(map, conjugate(map, even_part));
                if (group.contains(summed)) break;
                map = summed;
            }
        }
        return map;
    }

    u64 shape(const Map &map) const {
        Map square = product(map, map);
        u64 counts = 0;
        for (int i = 0; i < n; i++)
            counts += (map.to[i] == i ? 1 + (u64(!map.local[i]) << 8) : 0) +
                      (square.to[i] == i ? (u64(1) << 16) + (u64(!square.local[i]) << 24) : 0);
        return counts;
    }

    // Guesses where conjugation takes each generator, and solves map * from = onto * map for the map.
    bool normaliser(const Group &group, Map &map, bool mirror) {
        std::vector<Map> from, onto;
        const bool partly = !mirror && random.percent(15);
        for (const Map &generator : group.generators) {
            if (partly && random.percent(50)) continue;
            Map image = generator;
            if (int kind = random.below(4); kind == 0 || (mirror && kind == 2)) {
                int period = order(generator), unit = 1 + random.below(period);
                image = std::gcd(unit, period) == 1 ? power(generator, unit) : inverse(generator);
            } else if (kind == 1) {
                for (int tries = 0; tries < 8; tries++)
                    if (Map other = random.pick(group.elements); shape(other) == shape(generator)) image = other;
            }
            from.push_back(generator), onto.push_back(image), work += 400;
        }
        const bool swapping = !mirror && request.swap_classes && random.percent(25);
        u32 placed = 0, taken = 0;
        int may_fix = request.spare + (n - request.spare) % 2;
        for (int start = 0; start < n; start++) {
            if (placed >> start & 1) continue;
            const int locals = request.linear        ? LINEAR_MAPS
                               : request.mix_classes ? 8
                                                     : 4,
                      first = random.below(n), first_local = random.below(locals);
            bool done = false;
            for (int k = 0; k < n * locals && !done; k++) {
                int target = (first + k / locals) % n, local = (first_local + k) % locals;
                if (taken >> target & 1) continue;
                map.to[start] = target;
                map.local[start] =
                    request.linear ? local : (swapping != (local > 3) ? SWAP_CLASSES : KEEP_CLASSES)[local % 4];
                const u32 before = placed;
                done = propagate(from, onto, map, start, placed, taken);
                if (done && mirror) {
                    done = pair_up(map, placed ^ before, placed, may_fix);
                    taken = placed = done ? placed : before;
                }
            }
            if (!done) return false;
        }
        // Keeping GC-content needs every position to treat the classes alike.
        for (int i = 0; i < n && !request.linear && !request.mix_classes; i++)
            if ((map.local[i] >= SWAP_CLASSES[0]) != swapping) return false;
        return true;
    }

    bool propagate(const std::vector<Map> &from, const std::vector<Map> &onto, Map &map, int start, u32 &placed,
                   u32 &taken) {
        u32 now_placed = placed | 1u << start, now_taken = taken | 1u << map.to[start];
        int queue[32] = {start}, end = 1;
        for (int next = 0; next < end; next++)
            for (size_t k = 0; k < from.size(); k++, work += 8) {
                const int i = queue[next], j = from[k].to[i], target = onto[k].to[map.to[i]];
                const u8 local = LOCAL.product[onto[k].local[map.to[i]]]
                                              [LOCAL.product[map.local[i]][LOCAL.inverse[from[k].local[i]]]];
                if (now_placed >> j & 1) {
                    if (map.to[j] != target || map.local[j] != local) return false;
                    continue;
                }
                if (now_taken >> target & 1) return false;
                map.to[j] = target, map.local[j] = local, queue[end++] = j;
                now_placed |= 1u << j, now_taken |= 1u << target;
            }
        placed = now_placed, taken = now_taken;
        return true;
    }

    // Makes the map undo itself on the positions just placed, fixing no more of them than it may.
    bool pair_up(Map &map, u32 fresh, u32 &placed, int &may_fix) const {
        int fixed = 0;
        for (int i = 0; i < n; i++) {
            if (!(fresh >> i & 1)) continue;
            const int j = map.to[i];
            if (!(fresh >> j & 1)) map.to[j] = i, map.local[j] = LOCAL.inverse[map.local[i]], placed |= 1u << j;
            if (map.to[j] != i || LOCAL.product[map.local[j]][map.local[i]]) return false;
            if (i == j && !request.spare && map.local[i] != (request.linear ? 0 : COMPLEMENT)) return false;
            fixed += i == j;
        }
        if (fixed > may_fix) return false;
        may_fix -= fixed;
        return true;
    }

    // The position that a mirror leaves in the middle of a word of odd length, or -1.
    int middle_of(const Map &map) const {
        for (int i = 0; i < n; i++)
            if (map.to[i] == i && map.local[i] == (request.linear ? 0 : COMPLEMENT)) return i;
        return -1;
    }

    bool is_mirror(const Map &map) const {
        const int odd = (n - request.spare) % 2, fixed = n - __builtin_popcount(moved(map));
        return fixed - odd <= request.spare && (!odd || middle_of(map) >= 0) && product(map, map) == Map() &&
               (request.linear || request.mix_classes || map.local[0] < SWAP_CLASSES[0]);
    }

    // Renames positions and letters so that one of the group's mirrors, if it has any, is the true one.
    bool straighten(Group &group) {
        std::vector<Map> mirrors;
        for (size_t k = 1; k < group.size(); k++, work += 30)
            if (is_mirror(group.elements[k])) mirrors.push_back(group.elements[k]);
        if (mirrors.empty()) return false;
        const Map mirror = is_mirror(group.generators[0]) ? group.generators[0] : random.pick(mirrors);
        const int middle = (n - request.spare) % 2 ? middle_of(mirror) : -1;
        const int length = __builtin_popcount(moved(mirror)) + (middle >= 0);
        std::vector<int> positions(n);
        std::iota(positions.begin(), positions.end(), 0);
        random.shuffle(positions);
        Map renaming;
        int pairs = 0, spares = 0;
        for (int i : positions) {
            const int j = mirror.to[i];
            if (i == j) renaming.to[i] = i == middle ? length / 2 : length + spares++;
            if (i >= j) continue;
            renaming.to[i] = pairs, renaming.to[j] = length - ++pairs;
            renaming.local[j] = LOCAL.product[request.linear ? 0 : COMPLEMENT][LOCAL.inverse[mirror.local[i]]];
        }
        Group renamed(n);
        renamed.extend(conjugate(mirror, renaming), MAX_GROUP);
        for (const Map &generator : group.generators)
            if (Map map = conjugate(generator, renaming); !renamed.contains(map)) renamed.extend(map, MAX_GROUP);
        renamed.products += group.products;
        group = renamed;
        return true;
    }
};

// A random subgroup of at most `order` elements, which keeps the first generator if asked.
inline Group draw_subgroup(const Group &group, size_t order, bool keep_first, u64 seed) {
    Random random(seed);
    Group part(group.n);
    if (keep_first && !group.generators.empty()) part.extend(group.generators[0], MAX_GROUP);
    for (int tries = 0; tries < 12 && 2 * part.size() <= order; tries++) {
        Map map = group.power(random.pick(group.elements), 1 + (tries > 3) * random.below(4));
        if (!part.contains(map)) part.extend(map, order);
    }
    return part;
}

}  // namespace dnacode
