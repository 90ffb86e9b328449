// Lists the orbits that are codes. Candidates go by in blocks of 512 that share their template and all
// but nine fill bits, one bit each. A space too large for the budget is sampled.

class Listing : public Action {
  public:
    using Action::Action;

  protected:
    void list_candidates(size_t wanted, u64 budget) {
        const u64 end = work + budget;
        cap = std::max<size_t>(wanted, 1), worst_rank = ~0u, candidates.clear();
        code = best_words();
        for (int i = 0; i < 9; i++)
            for (int k = 0; k < LANES; k++)
                fill_bits[0][i][k] = i < 6 ? ~(~u64(0) / ((u64(1) << (1 << i)) + 1)) : -u64(k >> (i - 6) & 1);
        for (int k = 0; k < LANES; k++) {
            for (int i = 0; i < 9; i++) fill_bits[1][i][k] = ~fill_bits[0][i][k];
            fill_bits[0][32][k] = fill_bits[1][32][k] = 0;
            present[k] = n >= 9 ? ~u64(0) : low_mask(std::max((1 << n) - 64 * k, 0));
        }
        size_t relabellings = 0;
        tested.clear();
        for (size_t g = 0; g < order; g++) {
            const Map &map = group.elements[g];
            relabellings += !group.moved(map) && *std::max_element(map.local, map.local + n) < SWAP_CLASSES[0];
            if (g && group.find(group.inverse(map)) >= int(g)) tested.push_back(g);
        }
        const u32 blocks = 1u << std::max(n - 9, 0);
        u64 templates = 0;
        for (u64 w = 0, ways = 1; w <= u64(high); ways = ways * (n - w) / (w + 1), w++)
            templates += w >= u64(low) ? ways : 0;
        const u64 block_cost = 300 + 10 * std::min<u64>(order, 100) + std::min<u64>(code.size(), 200);
        exhaustive = n <= 20 && templates * blocks * relabellings / order * block_cost <= 2 * budget;
        if (exhaustive) {
            for (u32 bits : distinct_templates()) {
                if (work > end + budget) {
                    exhaustive = false;
                    break;
                }
                prepare(bits);
                seen.assign(blocks * LANES, 0);
                for (u32 block = 0; block < blocks; block++) harvest(bits, block, sift(block));
            }
        } else {
            if (order > 1) sample_short_orbits(budget / 8);
            const size_t brief = candidates.size();
            while (work < end && (candidates.size() < cap || !code.empty())) {
                if (order > 1 && code.empty() && candidates.size() == brief && work > end - budget * 5 / 8) {
                    if (brief) sample_short_orbits(budget / 2);  // whole orbits are hardly ever codes
                    break;
                }
                const u32 bits = random_template();
                prepare(bits);
                for (u32 k = std::min(blocks, code.empty() ? 4u : 64u), block = random.below(blocks); k--;) {
                    block = (block + (0x9e3779b9 >> 9 | 1)) % blocks;
                    sample(bits, block, sift(block));
                }
            }
        }
        trim();
    }

  private:
    // How one element moves the words of a template: `count` pairs of fill bits decide the distance.
    struct Test {
        int needed, count;
        bool may_fix;
        u8 left[36], right[36];  // rows of fill_bits, taken as one list
    };
    // A codeword near the template.
    struct Neighbour {
        const u64 *row, *lanes;
        u32 block, counted;
        int slack;
    };
    static constexpr int COUNT_PLANES = 3;

    size_t cap;
    u32 worst_rank;
    Words code, seen;
    std::vector<u32> tested, stabiliser;  // one element of each inverse pair; those that keep the template
    std::vector<Test> tests;
    std::vector<Neighbour> neighbours[3];  // by slack: 2 and more, 1, 0
    alignas(64) u64 fill_bits[2][33][LANES], present[LANES];  // each bit over a block, plain and negated
    alignas(64) u64 conflicts[COUNT_PLANES][LANES];

    std::vector<u32> distinct_templates() {
        std::vector<u32> templates;
        std::vector<bool> covered(size_t(1) << n);
        for (u32 bits = 0; bits < 1u << n; bits++) {
            if (covered[bits] || gc_excess(popcount(bits))) continue;
            templates.push_back(bits);
            find_images(u64(bits) << 32, images + 0);
            for (size_t g = 0; g < order; g++) covered[images[g] >> 32] = true;
            spend(4 * pitch);
        }
        spend(2 << n);
        random.shuffle(templates);
        return templates;
    }

    void prepare(u32 bits) {
        const u64 word = u64(bits) << 32;
        find_images(word, images + 0);
        stabiliser.clear(), tests.clear();
        for (size_t g = 1; g < order; g++)
            if (images[g] >> 32 == bits) stabiliser.push_back(g);
        for (u32 g : tested) {
            const u32 differ = images[g] >> 32 ^ bits;
            if (popcount(differ) >= d) continue;
            Test test{d - popcount(differ), 0, !differ && !must_move[g], {}, {}};
            for (int i = 0; i < n; i++) {
                const int j = group.elements[g].to[i];
                test.left[test.count] = i, test.right[test.count] = j + 33 * (images[g] >> j & 1);
                test.count += ~differ >> j & 1;
            }
            for (int k = 0; k < 4; k++) test.left[test.count + k] = test.right[test.count + k] = 32;
            tests.push_back(test);
        }
        for (auto &list : neighbours) list.clear();
        for (u64 other : code) {
            const int slack = d - 1 - popcount(other >> 32 ^ bits);
            if (slack < 0) continue;
            const u32 counted = ~(other >> 32 ^ bits) & low_mask(n), ones = other & counted;
            neighbours[std::max(2 - slack, 0)].push_back(
                {BALLS.fills[BALLS.ternary[counted & 63] + BALLS.ternary[ones & 63]],
                 BALLS.lanes[BALLS.ternary[counted >> 6 & 7] + BALLS.ternary[ones >> 6 & 7]], ones >> 9, counted >> 9,
                 slack});
        }
        spend(50 + 4 * pitch + 3 * n * tests.size() + 2 * code.size() +
              10 * (neighbours[0].size() + neighbours[1].size() + neighbours[2].size()));
    }

    // The words of a block whose orbits are codes and that conflict with few enough codewords.
    vec sift(u32 block) {
        vec alive = load(present);
        u64 cost = 40;
        if (!code.empty()) {
            // The counters start so that they overflow just past the most conflicts still of interest.
            const u32 most = std::min(worst_rank >> 16, 7u);
            vec count[COUNT_PLANES];
            for (int k = 0; k < COUNT_PLANES; k++) count[k] = splat(-u64((7 - most) >> k & 1));
            u32 applied = 0;
            for (const auto &list : neighbours)
                for (const Neighbour &other : list) {
                    const int slack = other.slack - popcount((block ^ other.block) & other.counted);
                    vec carry = lookup(other.row, splat(slack + 1) - load(other.lanes));
#pragma GCC unroll 3
                    for (int k = 0; k < COUNT_PLANES; k++) {
                        vec next = count[k] & carry;
                        count[k] = count[k] ^ carry, carry = next;
                    }
                    alive = alive & ~carry;
                    if (++applied % 16 == 0 && none(alive)) return spend(cost + 6 * applied), alive;
                }
            for (int k = 0; k < COUNT_PLANES; k++) store(conflicts[k], count[k]);
            head_start = 7 - most, cost += 6 * applied;
        }
        for (int i = 9; i < n; i++) {
            const vec bit = splat(-u64(block >> (i - 9) & 1));
            store(fill_bits[0][i], bit), store(fill_bits[1][i], ~bit);
        }
        const u64 *rows = &fill_bits[0][0][0];
        for (const Test &test : tests) {
            Tally tally(test.needed);
            vec moved = splat(0);
            for (int k = 0; k < test.count; k += 4) {
                vec differ[4];
#pragma GCC unroll 4
                for (int j = 0; j < 4; j++)
                    differ[j] = load(rows + LANES * test.left[k + j]) ^ load(rows + LANES * test.right[k + j]);
                tally.add(differ[0], differ[1], differ[2], differ[3]);
                moved = moved | differ[0] | differ[1] | differ[2] | differ[3];
            }
            alive = alive & (test.may_fix ? tally.reached | ~moved : tally.reached);
            cost += 12 + 2 * test.count;
            if (none(alive)) break;
        }
        spend(cost);
        return alive;
    }
    u32 head_start = 0;

    // Keeps the orbit of a word that sift passed, if it ranks well. With `mark`, notes its other fills.
    void offer(u32 bits, u32 fill, bool mark) {
        const u64 word = u64(bits) << 32 | fill;
        u32 fixers = 1, rank = 0;
        if (!stabiliser.empty()) {
            const u64 *columns[32];
            for (int i = 0; i < n; i++) columns[i] = column(i, letter_at(word, i));
            for (u32 g : stabiliser) {
                u64 image = 0;
                for (int i = 0; i < n; i++) image |= columns[i][g];
                fixers += image == word;
                if (mark) seen[(image & FILL) >> 6] |= u64(1) << (image & 63);
            }
        }
        spend(15 + n * stabiliser.size());
        if (!code.empty()) {
            for (int k = 0; k < COUNT_PLANES; k++) rank |= (conflicts[k][fill >> 6 & 7] >> (fill & 63) & 1) << k;
            rank = (rank - head_start) << 16;
        }
        keep({word, u32(order / fixers), rank | random.below(0x10000) / (fixers * fixers)});
    }

    void keep(const Orbit &orbit) {
        if (orbit.rank > worst_rank) return;
        candidates.push_back(orbit);
        if (candidates.size() >= 2 * cap) trim();
    }

    void trim() {
        if (candidates.size() <= cap) return;
        spend(25 * candidates.size());
        std::nth_element(candidates.begin(), candidates.begin() + cap, candidates.end(), by_rank);
        worst_rank = candidates[cap].rank, exhaustive = false;
        candidates.resize(cap);
    }

    void harvest(u32 bits, u32 block, vec alive) {
        u64 lanes[LANES];
        store(lanes, alive);
        for (u32 k = 0, at = block * LANES; k < LANES; k++, at++)
            for (u64 rest = lanes[k]; (rest &= ~seen[at]); rest &= rest - 1)
                offer(bits, at * 64 + __builtin_ctzll(rest), true);
    }

    // Words of one block lie close together, so one from each is enough unless they are scarce.
    void sample(u32 bits, u32 block, vec alive) {
        u64 lanes[LANES];
        store(lanes, alive);
        u32 quota = code.empty() ? 2 : 8;
        for (u32 step = 0, k = random.below(LANES); step < LANES && quota; step++, k = (k + 3) % LANES) {
            if (!lanes[k]) continue;
            const u64 later = lanes[k] & ~u64(0) << random.below(64);
            offer(bits, (block * LANES + k) * 64 + __builtin_ctzll(later ? later : lanes[k]), false), quota--;
        }
    }

    // Random words are almost never fixed by an element, so words that are get drawn on purpose.
    void sample_short_orbits(u64 budget) {
        const u64 end = work + budget;
        const size_t most = cap / 3;
        while (work < end && candidates.size() < most) {
            const Map *fixers[2];
            Map prime = group.elements[1 + random.below(order - 1)], other = random.pick(group.elements);
            prime = group.power(prime, 1 + random.below(6));
            fixers[0] = &prime, fixers[1] = random.percent(30) ? &other : &prime;
            spend(300);
            Words options[32];
            int parts = prime == Map() ? 0 : fixed_parts(fixers, options);
            for (int tries = parts ? std::min(1 << std::min(2 * parts, 8), 64) : 0; tries--;) {
                u64 word = 0;
                for (int k = 0; k < parts; k++) word |= random.pick(options[k]);
                spend(5 * parts);
                if (!gc_excess(popcount(word >> 32))) try_word(word);
            }
        }
        std::sort(candidates.begin(), candidates.end(), by_word);
        size_t distinct = 0;
        for (const Orbit &orbit : candidates)
            if (!distinct || candidates[distinct - 1].word != orbit.word) candidates[distinct++] = orbit;
        candidates.resize(distinct);
    }

    // For each cycle of positions, the ways to fill it that both maps fix. 0 if some cycle has none.
    int fixed_parts(const Map *const maps[2], Words options[32]) {
        int parts = 0;
        for (u32 start = 0, done = 0; start < u32(n); start++) {
            if (done >> start & 1) continue;
            for (int letter = 0; letter < 4; letter++) {
                u64 word = letter_in(letter, start);
                u32 placed = 1u << start;
                int queue[32] = {int(start)}, end = 1;
                bool consistent = true;
                for (int next = 0; next < end; next++)
                    for (int k = 0; k < 2; k++) {
                        const int i = queue[next], j = maps[k]->to[i];
                        const u64 image = maps[k]->image(letter_at(word, i), i);
                        if (placed >> j & 1) consistent &= (word & letter_in(3, j)) == image;
                        else word |= image, placed |= 1u << j, queue[end++] = j;
                    }
                done |= placed;
                if (consistent) options[parts].push_back(word);
            }
            if (options[parts++].empty()) return 0;
        }
        spend(60 * n);
        return parts;
    }

    void try_word(u64 word) {
        find_images(word, images + 0);
        spend(20 + pitch * n / 10);
        u32 fixers = 1, near = 0;
        u64 least = word;
        for (size_t g = 1; g < order; g++) {
            if (images[g] == word ? must_move[g] : plane_distance(images[g], word) < d) return;
            fixers += images[g] == word, least = std::min(least, images[g]);
        }
        for (u64 other : code) near += plane_distance(word, other) < d;
        spend(2 * order + 2 * code.size());
        keep({least, u32(order / fixers), std::min((near + fixers - 1) / fixers, 0xffffu) << 16});
    }
};
