// Makes words of which no two share a long stretch, or hold a long stretch and its reverse complement.
//
// Idea. Take the stretches that may not be shared as the edges of a graph, from their first letters to their
// last. The words are then paths with no edge in common. A word is grown by depth-first search along unused
// edges. To use nearly all of them, each word starts where the last one ended, and such chains start first at
// the nodes that have more ways out than in, since some path must start at each of those. Where few edges are
// needed, words just start at random.
//
// Layout. Words and stretches are packed: see common/packed_words.h.
//
// Preconditions. Each of the two lengths is from 2 to n, or is 0 for no limit.
#pragma once
#include "common/sieve.h"
#include "stretches/stretch_set.h"

namespace dnacode {

class StretchWalk {
  public:
    WorkMeter meter;

    // With `leans`, no stretch is used that has more Gs and Ts than As and Cs. Its reverse complement may be.
    // That leaves far more paths than to choose between each such two at random.
    StretchWalk(const Sieve &sieve, int shared_length, int complement_length, bool leans, u64 seed)
        : sieve(sieve),
          n(sieve.n),
          shared_length(shared_length),
          complement_length(complement_length),
          leans(leans),
          random(seed),
          unusable(shared_length),
          used(shared_length),
          barred(complement_length) {}

    // Rules out the edges that fail a sieve of their own length, as `sweep` and `count_edges` need.
    void rule_out_edges(const Sieve &edge_sieve) {
        if (shared_length == 0 || shared_length > StretchSet::LONGEST_IN_BITMAP ||
            edge_sieve.n != shared_length) {
            throw std::invalid_argument("these edges cannot be listed");
        }
        for (u64 edge = 0; edge < single_bit(2 * shared_length); edge++) {
            if (!edge_sieve.passes(edge) || (are_edges_paired() && edge == mirrored(edge, shared_length))) {
                unusable.insert(edge);
            }
            if (edge % BATCH == 0) meter.spend(BATCH * edge_sieve.cost());
        }
    }

    // Gives up every word.
    void clear() {
        used = unusable;
        barred = StretchSet(complement_length);
        meter.spend((used.bytes() + barred.bytes()) / 4);
    }

    // Uses up the stretches of a word of any length up to 32, without a test.
    HOT_INLINE void take(u64 word, int length) {
        for (int end = 1; end <= length; end++) {
            const u64 prefix = word >> (2 * (length - end));
            if (shared_length > 0 && end >= shared_length) used.insert(last_letters(prefix, shared_length));
            if (complement_length > 0 && end >= complement_length) {
                const u64 image = mirrored(last_letters(prefix, complement_length), complement_length);
                barred.insert(image);
                if (complement_length == shared_length) used.insert(image);
            }
        }
        meter.spend(6 * length);
    }

    // The most edges that further words can have. If an edge and its reverse complement cannot both be used,
    // they count once.
    u64 count_edges() {
        u64 count = 0;
        for (u64 edge = 0; edge < single_bit(2 * shared_length); edge++) {
            if (edge % BATCH == 0) meter.spend(4 * BATCH);
            if (used.contains(edge)) continue;
            const u64 image = are_edges_paired() ? mirrored(edge, shared_length) : edge;
            if (image >= edge || used.contains(image)) count++;
        }
        return count;
    }

    // Takes the word if its stretches are free. The sieve is not asked.
    bool take_if_free(u64 word) {
        for (int length = 1; length <= n; length++) {
            if (!may_end(word >> (2 * (n - length)), length)) return false;
        }
        take(word, n);
        return true;
    }

    // Appends words that start at random, until there are `most` or so many have been tried.
    void draw(Words &words, size_t most, size_t attempts) {
        for (; attempts > 0 && words.size() < most; attempts--) grow_word(0, 0, words);
    }

    // Appends chains of words, until there are `most`. It stops once it has been to every node twice, and
    // then starts again at the next call.
    void sweep(Words &words, size_t most) {
        const int node_length = shared_length - 1;
        const u64 nodes = single_bit(2 * node_length);
        for (; visits < 2 * nodes; visits++) {
            const u64 node = visits & (nodes - 1);
            const bool needs_surplus = visits < nodes;
            if (visits % BATCH == 0) meter.spend(6 * BATCH);
            while (ways_out(node) > (needs_surplus ? ways_in(node) : 0)) {
                if (words.size() >= most) return;
                if (!grow_word(node, node_length, words)) break;
                while (words.size() < most &&
                       grow_word(last_letters(words.back(), node_length), node_length, words)) {
                }
            }
        }
        visits = 0;
    }

  private:
    static constexpr u64 BATCH = 1024;           // cheap steps between two readings of the meter
    static constexpr int STEPS_PER_LETTER = 12;  // of the search for one word; it was chosen by trial

    const Sieve sieve;
    const int n;
    const int shared_length;
    const int complement_length;
    const bool leans;
    Random random;
    StretchSet unusable;
    StretchSet used;    // with the unusable edges
    StretchSet barred;  // the reverse complements of the words' stretches
    u64 visits = 0;
    int steps_left = 0;

    static ALWAYS_INLINE u64 last_letters(u64 letters, int length) { return letters & low_mask(2 * length); }
    static ALWAYS_INLINE u64 mirrored(u64 stretch, int length) {
        return packed_reverse_complement(stretch, length);
    }

    bool are_edges_paired() const { return complement_length > 0 && complement_length <= shared_length; }

    HOT_INLINE int ways_out(u64 node) const {
        int ways = 0;
        for (u64 letter = 0; letter < 4; letter++) ways += one_if(!used.contains((node << 2) | letter));
        return ways;
    }

    HOT_INLINE int ways_in(u64 node) const {
        int ways = 0;
        for (u64 letter = 0; letter < 4; letter++) {
            ways += one_if(!used.contains((letter << (2 * (shared_length - 1))) | node));
        }
        return ways;
    }

    // Whether some letters hold a stretch anywhere. The letters are the last of a packed word.
    static HOT_INLINE bool holds(u64 letters, int length, u64 stretch, int stretch_length) {
        bool is_found = false;
        for (int after = 0; after + stretch_length <= length; after++) {
            is_found |= last_letters(letters >> (2 * after), stretch_length) == stretch;
        }
        return is_found;
    }

    // Whether the stretches are free that end with the last of some letters.
    HOT_INLINE bool may_end(u64 letters, int length) const {
        if (shared_length > 0 && length >= shared_length) {
            const u64 edge = last_letters(letters, shared_length);
            if (used.contains(edge) || holds(letters >> 2, length - 1, edge, shared_length)) return false;
        }
        if (complement_length == 0 || length < complement_length) return true;
        const u64 stretch = last_letters(letters, complement_length);
        if (leans && 2 * portable_popcount((stretch >> 1) & EVEN_BITS) > complement_length) return false;
        if (barred.contains(stretch)) return false;
        return !holds(letters, length, mirrored(stretch, complement_length), complement_length);
    }

    HOT_INLINE bool allows(u64 letters, int length) const {
        return may_end(letters, length) && sieve.allows_prefix(letters << (2 * (n - length)), length);
    }

    bool complete(u64 &letters, int length) {
        if (length == n) return sieve.passes(letters);
        const u64 prefix = letters;
        const u64 first_letter = random.next() & 3;
        for (u64 turn = 0; turn < 4 && steps_left > 0; turn++) {
            letters = (prefix << 2) | (first_letter ^ turn);
            if (!allows(letters, length + 1)) continue;
            steps_left--;
            if (complete(letters, length + 1)) return true;
        }
        return false;
    }

    // Takes and appends a word that starts with some letters, if one is soon found.
    bool grow_word(u64 letters, int length, Words &words) {
        for (int known = complement_length; complement_length > 0 && known <= length; known++) {
            if (!may_end(letters >> (2 * (length - known)), known)) return false;
        }
        steps_left = STEPS_PER_LETTER * n;
        const bool is_found = complete(letters, length);
        meter.spend((1 + STEPS_PER_LETTER * n - steps_left) * (20 + 2 * sieve.cost()));
        if (!is_found) return false;
        take(letters, n);
        words.push_back(letters);
        return true;
    }
};

}  // namespace dnacode
