// Gives each read the sample whose barcodes are nearest to it.
//
// Idea. A sample has one or more rows, and a row has a word for each index. Each index is sought in its own
// text, which may be the read, its mate, an index read or a part of a header. A row fits if each of its words
// is within its allowance, and its distance is the sum of theirs. The nearest row that fits wins, unless
// another sample has a row that is less than `margin` further, and that would fit with `margin` - 1 more
// errors in each index.
//
// Where the barcodes lie at a fixed place, most reads show one of a few texts there, so results are
// remembered.
//
// Layout. Words that are sought from the far end of a text are given reversed, and the text is read
// backwards.
#pragma once
#include <array>
#include <cstring>
#include <optional>
#include <tuple>
#include <utility>

#include "barcodes/flanks.h"
#include "barcodes/word_finder.h"

namespace dnacode {

// What a read is given in place of a sample's number. Python has constants of the same names.
constexpr int NO_MATCH = -1;
constexpr int TIE = -2;
constexpr int NO_WORD = -1;  // in a row that lacks an index

// Text k has `lengths[k]` bytes, from `bytes[starts[k]]` on.
struct Texts {
    const u8 *bytes;
    const int64_t *starts;
    const int64_t *lengths;
};

// Python reads a list of these as an array of records. Places count from 0 in the text as it was given.
struct Decoded {
    static constexpr int PLACED_INDEXES = 2;

    int32_t sample;
    int32_t distance;
    // Where the first index lies. For a read with no match, it is the first gap between flanks, or else -1.
    int32_t start, end, is_on_other_strand;
    // For each of the first indexes, what is left of its text when the barcode is trimmed off.
    int32_t kept[PLACED_INDEXES][2];
};

class Decoder {
  public:
    // ---- Python sets these, and then calls `prepare`. ----

    Metric metric = HAMMING;
    Extent extent = START_OF_TEXT;
    bool is_from_far_end = false;
    int64_t skipped = 0;  // the letters before a barcode at a fixed place
    bool has_both_strands = false;
    int margin = 1;
    bool needs_ends = false;
    u8 letter_of_byte[256];

    // For each row, its sample, and for each index its word and its allowance. Without `samples`, each word
    // of the one index is a sample, and all have the first allowance. These are only borrowed.
    size_t row_count = 0;
    const int32_t *samples = nullptr;
    const int32_t *words = nullptr;
    const int32_t *allowances = nullptr;

    void set_flanks(const std::vector<u8> &left_sets, int left_allowance, const std::vector<u8> &right_sets,
                    int right_allowance) {
        left.emplace(left_sets, left_allowance, metric != HAMMING);
        right.emplace(right_sets, right_allowance, metric != HAMMING);
    }

    void add_index(int radius) { indexes.emplace_back().radius = radius; }

    // Adds words of one length to the last index. They are numbered on from those before.
    void add_words(const u64 *heads, const u8 *letters, size_t size, int n, const Keys &keys,
                   Heartbeat &heartbeat) {
        Index &index = indexes.back();
        index.groups.emplace_back(heads, letters, size, n, index.word_count, metric, extent, index.radius,
                                  keys, heartbeat);
        index.word_count += size;
        const int slack = metric == HAMMING ? 0 : index.radius;
        index.shortest = std::max(std::min(index.shortest, n - slack), 0);
        index.longest = std::max(index.longest, n + slack);
    }

    void prepare() {
        size_t word_count = 0;
        for (Index &index : indexes) {
            word_count += index.word_count;
            key_limbs += (has_both_strands ? 2 : 1) * divide_rounding_up(index.longest, 8);
        }
        const bool is_at_fixed_place = extent == START_OF_TEXT && !left;
        remembers = is_at_fixed_place && word_count <= MOST_WORDS_IN_CACHE && key_limbs <= Key().size();
        // Such a search under Hamming distance takes less time than a text that is not remembered.
        needs_only_words = samples == nullptr && !needs_ends && !left && !has_both_strands;
        if (needs_only_words && metric == HAMMING) remembers = false;
        prefetches = !left && extent != ANY_STRETCH && indexes[0].word_count > MOST_WORDS_IN_CACHE;
        if (samples == nullptr) return;
        for (size_t row = 0; row < row_count; row++) list_row(row);
    }

    // ---- Decoding ----

    // One index of one read. Places count from the start of the strand, or from its end if `is_from_far_end`
    // and there are no flanks.
    struct Sighting {
        u32 word;
        int distance;
        int32_t start, end;
        int32_t end_of_flank;
        bool is_on_other_strand;

        auto fields() const { return std::tie(word, distance, is_on_other_strand, start, end); }
        bool operator<(const Sighting &other) const { return fields() < other.fields(); }
    };

    struct Choice {
        int sample = NO_MATCH;
        int distance = 0;
        std::optional<Sighting> sightings[Decoded::PLACED_INDEXES];
    };

    using Key = std::array<u64, 6>;

    // The working memory of one thread.
    struct Memory {
        FinderMemory finder;
        FlankMemory flanks;
        std::vector<u8> strand;
        std::vector<u8> stretch;
        std::vector<Match> matches;
        std::vector<std::vector<Sighting>> sightings;  // for each index, the nearest of each word
        std::optional<Sighting> first_gap;
        std::vector<std::pair<Key, std::optional<Choice>>> remembered;
    };

    // `texts` has a list for each index.
    void run(int kernel, const Texts *texts, size_t count, Memory &memory, Decoded *results,
             Heartbeat &heartbeat) const {
        memory.sightings.resize(indexes.size());
        if (remembers) memory.remembered.resize(single_bit(REMEMBERED_BITS));
        Key key{};
        for (size_t read = 0; read < count; read++) {
            if (prefetches) {
                if (read + 2 * READS_AHEAD < count) prefetch(texts[0], read + 2 * READS_AHEAD, false, memory);
                if (read + READS_AHEAD < count) prefetch(texts[0], read + READS_AHEAD, true, memory);
            }
            if (read + 2 * READS_AHEAD < count)
                __builtin_prefetch(texts->bytes + texts->starts[read + 2 * READS_AHEAD]);
            if (remembers && fill_key(texts, read, key)) {
                auto &[known_key, choice] = memory.remembered[slot_of(key)];
                if (!choice || !are_equal(known_key, key)) {
                    choice = choose(kernel, texts, read, memory, heartbeat);
                    known_key = key;
                }
                write_result(*choice, texts, read, results[read]);
            } else if (needs_only_words) {
                write_nearest_word(kernel, texts[0], read, memory, results[read], heartbeat);
            } else {
                write_result(choose(kernel, texts, read, memory, heartbeat), texts, read, results[read]);
            }
        }
    }

  private:
    // These were chosen by trial, and affect only the speed.
    static constexpr size_t MOST_WORDS_IN_CACHE = 1 << 12;
    static constexpr int REMEMBERED_BITS = 14;
    static constexpr size_t READS_AHEAD = 6;

    struct Index {
        int radius = 0;
        std::vector<WordGroup> groups;
        size_t word_count = 0;
        int shortest = MAX_PATTERN;  // the letters of a text that a word may take
        int longest = 0;
        // For each word, the rows that have it as their first, sorted by their words.
        std::vector<std::vector<u32>> rows_of_word;
    };

    std::vector<Index> indexes;
    std::vector<u32> rows_with_no_word;
    std::optional<Flank> left, right;
    size_t key_limbs = 0;
    bool remembers = false;
    bool prefetches = false;
    bool needs_only_words = false;  // each word is a sample, on one strand, and no place is asked for

    const int32_t *words_of(size_t row) const { return words + row * indexes.size(); }

    void list_row(size_t row) {
        for (size_t k = 0; k < indexes.size(); k++) {
            if (words_of(row)[k] == NO_WORD) continue;
            indexes[k].rows_of_word.resize(indexes[k].word_count);
            return indexes[k].rows_of_word.at(words_of(row)[k]).push_back(u32(row));
        }
        rows_with_no_word.push_back(u32(row));
    }

    // ---- Remembering ----

    // The last limb of a stretch overlaps the one before it, so that no byte past the stretch is read.
    static HOT_INLINE u64 *copy_stretch(const u8 *bytes, int width, u64 *limbs) {
        for (int start = 0; start + 8 < width; start += 8) *limbs++ = read_bytes(bytes + start, 8);
        *limbs++ = width < 8 ? read_bytes(bytes, width) : read_bytes(bytes + width - 8, 8);
        return limbs;
    }

    // Copies the bytes that decide a read's result. Returns false if a text is too short to have them all.
    HOT_INLINE bool fill_key(const Texts *texts, size_t read, Key &key) const {
        u64 *next = key.data();
        for (const Index &index : indexes) {
            const int width = index.longest;
            const int64_t length = texts->lengths[read];
            const u8 *text = texts->bytes + texts->starts[read];
            if (length < skipped + width) return false;
            if (!is_from_far_end || has_both_strands) next = copy_stretch(text + skipped, width, next);
            if (is_from_far_end || has_both_strands)
                next = copy_stretch(text + length - skipped - width, width, next);
            texts++;
        }
        return true;
    }

    HOT_INLINE size_t slot_of(const Key &key) const {
        u64 hash = 0;
        for (size_t k = 0; k < key_limbs; k++) hash = (hash ^ (hash >> 31) ^ key[k]) * GOLDEN_RATIO;
        return ((hash ^ (hash >> 31)) * GOLDEN_RATIO) >> (64 - REMEMBERED_BITS);
    }

    HOT_INLINE bool are_equal(const Key &one, const Key &other) const {
        u64 difference = 0;
        for (size_t k = 0; k < key_limbs; k++) difference |= one[k] ^ other[k];
        return difference == 0;
    }

    // ---- Finding the words of one index ----

    // Up to `most` letters of one strand of a text, after `skip` letters from its start or from its far end.
    void read_strand(const Texts &texts, size_t read, bool is_other, bool from_far_end, int64_t skip,
                     int64_t most, std::vector<u8> &letters) const {
        constexpr u8 COMPLEMENT[] = {3, 2, 1, 0, UNKNOWN_LETTER};
        const u8 *text = texts.bytes + texts.starts[read];
        const int64_t length = texts.lengths[read];
        const int64_t count = std::clamp<int64_t>(length - skip, 0, most);
        letters.resize(count);
        u8 *const target = letters.data();
        if (is_other != from_far_end) {
            for (int64_t i = 0; i < count; i++) target[i] = letter_of_byte[text[length - 1 - skip - i]];
        } else {
            for (int64_t i = 0; i < count; i++) target[i] = letter_of_byte[text[skip + i]];
        }
        if (!is_other) return;
        for (int64_t i = 0; i < count; i++) target[i] = COMPLEMENT[target[i]];
    }

    void prefetch(const Texts &texts, size_t read, bool has_bucket_starts, Memory &memory) const {
        read_strand(texts, read, false, is_from_far_end, skipped, indexes[0].longest, memory.strand);
        for (const WordGroup &group : indexes[0].groups) {
            group.prefetch(memory.strand.data(), memory.strand.size(), has_bucket_starts);
        }
    }

    void find_matches(int kernel, const Index &index, const u8 *text, int64_t length, Memory &memory) const {
        const int lead = samples == nullptr ? margin - 1 : index.radius;
        memory.matches.clear();
        for (const WordGroup &group : index.groups) {
            group.find(kernel, text, length, lead, needs_ends, memory.finder, memory.matches);
        }
    }

    void sight_between_flanks(int kernel, const Index &index, bool is_other, Memory &memory,
                              std::vector<Sighting> &sightings) const {
        const std::vector<u8> &strand = memory.strand;
        find_gaps(*left, *right, strand, index.shortest, index.longest, memory.flanks);
        memory.finder.work += 10 * strand.size();
        for (const auto [start, end] : memory.flanks.gaps) {
            const int64_t length = std::min<int64_t>(end - start, index.longest);
            const auto first = strand.begin() + (is_from_far_end ? end - length : start);
            memory.stretch.assign(first, first + length);
            if (is_from_far_end) std::reverse(memory.stretch.begin(), memory.stretch.end());
            find_matches(kernel, index, memory.stretch.data(), length, memory);
            const auto sighting = [&, start = start, end = end](const Match &match) {
                const int64_t from = is_from_far_end ? end - match.end : start;
                const int64_t to = from + match.end;
                const int64_t end_of_flank = needs_ends ? right->end_from(strand, to) : to;
                return Sighting{match.word,  match.distance,        int32_t(from),
                                int32_t(to), int32_t(end_of_flank), is_other};
            };
            if (!memory.first_gap) memory.first_gap = sighting({0, 0, 0, length});
            for (const Match &match : memory.matches) sightings.push_back(sighting(match));
        }
    }

    void sight(int kernel, const Index &index, const Texts &texts, size_t read, Memory &memory,
               std::vector<Sighting> &sightings) const {
        sightings.clear();
        for (bool is_other : {false, true}) {
            if (is_other && !has_both_strands) break;
            if (left) {
                read_strand(texts, read, is_other, false, 0, INT64_MAX, memory.strand);
                sight_between_flanks(kernel, index, is_other, memory, sightings);
                continue;
            }
            const int64_t most = extent == ANY_STRETCH ? INT64_MAX : index.longest + 1;
            read_strand(texts, read, is_other, is_from_far_end, skipped, most, memory.strand);
            find_matches(kernel, index, memory.strand.data(), memory.strand.size(), memory);
            for (const Match &match : memory.matches) {
                const int32_t end = int32_t(skipped + match.end);
                sightings.push_back(
                    {match.word, match.distance, int32_t(skipped + match.start), end, end, is_other});
            }
        }
        if (sightings.size() < 2) return;
        std::sort(sightings.begin(), sightings.end());
        const auto have_one_word = [](const Sighting &a, const Sighting &b) { return a.word == b.word; };
        sightings.erase(std::unique(sightings.begin(), sightings.end(), have_one_word), sightings.end());
    }

    // ---- Choosing a sample ----

    static const Sighting *sighting_of(int32_t word, const std::vector<Sighting> &sightings) {
        const auto is_before = [](const Sighting &sighting, u32 number) { return sighting.word < number; };
        const auto place = std::lower_bound(sightings.begin(), sightings.end(), u32(word), is_before);
        return place != sightings.end() && place->word == u32(word) ? &*place : nullptr;
    }

    // Calls `visit` with the number, the sample and the distance of each row that would fit with so many more
    // errors in each index.
    template <class Visit>
    void for_each_fitting_row(const Memory &memory, int more_errors, Visit visit) const {
        if (samples == nullptr) {
            for (const Sighting &each : memory.sightings[0]) {
                if (each.distance <= allowances[0] + more_errors)
                    visit(each.word, int(each.word), each.distance);
            }
            return;
        }
        const auto try_row = [&](u32 row) {
            int distance = 0;
            for (size_t k = 0; k < indexes.size(); k++) {
                if (words_of(row)[k] == NO_WORD) continue;
                const Sighting *sighting = sighting_of(words_of(row)[k], memory.sightings[k]);
                if (!sighting || sighting->distance > allowances[row * indexes.size() + k] + more_errors)
                    return;
                distance += sighting->distance;
            }
            visit(row, samples[row], distance);
        };
        for (u32 row : rows_with_no_word) try_row(row);
        for (size_t k = 0; k < indexes.size(); k++) {
            if (indexes[k].rows_of_word.empty()) continue;
            for (const Sighting &each : memory.sightings[k]) {
                for_each_likely_row(indexes[k].rows_of_word[each.word], k + 1, memory, try_row);
            }
        }
    }

    // Of rows that share a word, those whose word in the next index is absent or was sighted.
    template <class Visit>
    void for_each_likely_row(const std::vector<u32> &rows, size_t next, const Memory &memory,
                             Visit visit) const {
        const auto visit_with = [&](int32_t word) {
            const auto is_before = [&](u32 row, int32_t number) { return words_of(row)[next] < number; };
            auto place = std::lower_bound(rows.begin(), rows.end(), word, is_before);
            for (; place != rows.end() && words_of(*place)[next] == word; ++place) visit(*place);
        };
        if (next == indexes.size()) return void(std::for_each(rows.begin(), rows.end(), visit));
        visit_with(NO_WORD);
        for (const Sighting &each : memory.sightings[next]) visit_with(int32_t(each.word));
    }

    NEVER_INLINE Choice choose(int kernel, const Texts *texts, size_t read, Memory &memory,
                               Heartbeat &heartbeat) const {
        Choice choice;
        for (size_t k = 0; k < indexes.size(); k++) {
            memory.first_gap.reset();
            sight(kernel, indexes[k], texts[k], read, memory, memory.sightings[k]);
            if (k == 0) choice.sightings[0] = memory.first_gap;
        }
        heartbeat.tick(100 + std::exchange(memory.finder.work, 0));

        u32 best_row = 0;
        for_each_fitting_row(memory, 0, [&](u32 row, int sample, int distance) {
            if (choice.sample != NO_MATCH && distance >= choice.distance) return;
            choice.sample = sample;
            choice.distance = distance;
            best_row = row;
        });
        if (choice.sample == NO_MATCH) return choice;

        bool has_rival = false;
        for_each_fitting_row(memory, margin - 1, [&](u32, int sample, int distance) {
            if (sample != choice.sample && distance < choice.distance + margin) has_rival = true;
        });
        if (has_rival) return {TIE, choice.distance, {}};

        for (size_t k = 0; k < std::min<size_t>(indexes.size(), Decoded::PLACED_INDEXES); k++) {
            const Sighting *sighting =
                sighting_of(samples ? words_of(best_row)[k] : best_row, memory.sightings[k]);
            choice.sightings[k] = sighting ? std::optional(*sighting) : std::nullopt;
        }
        return choice;
    }

    // The choice of `choose`, made without sightings.
    void write_nearest_word(int kernel, const Texts &texts, size_t read, Memory &memory, Decoded &result,
                            Heartbeat &heartbeat) const {
        const int64_t most = extent == ANY_STRETCH ? INT64_MAX : indexes[0].longest + 1;
        read_strand(texts, read, false, is_from_far_end, skipped, most, memory.strand);
        find_matches(kernel, indexes[0], memory.strand.data(), memory.strand.size(), memory);
        heartbeat.tick(100 + std::exchange(memory.finder.work, 0));

        result = {NO_MATCH, 0, -1, -1, false, {{0, INT32_MAX}, {0, INT32_MAX}}};
        const auto is_nearer = [](const Match &a, const Match &b) { return a.distance < b.distance; };
        const auto nearest = std::min_element(memory.matches.begin(), memory.matches.end(), is_nearer);
        if (nearest == memory.matches.end() || nearest->distance > allowances[0]) return;
        result.sample = int32_t(nearest->word);
        result.distance = nearest->distance;
        for (const Match &match : memory.matches) {
            if (match.word != nearest->word && match.distance < nearest->distance + margin)
                result.sample = TIE;
        }
    }

    // A barcode is trimmed off with all that lies between it and the end from which it was sought.
    HOT_INLINE void write_result(const Choice &choice, const Texts *texts, size_t read,
                                 Decoded &result) const {
        result.sample = choice.sample;
        result.distance = choice.distance;
        result.start = result.end = -1;
        result.is_on_other_strand = false;
        for (size_t k = 0; k < Decoded::PLACED_INDEXES; k++) {
            result.kept[k][0] = 0;
            result.kept[k][1] = INT32_MAX;
            if (!choice.sightings[k]) continue;
            const Sighting &sighting = *choice.sightings[k];
            const int32_t length = int32_t(texts[k].lengths[read]);
            const bool is_counted_backwards = sighting.is_on_other_strand != (is_from_far_end && !left);
            if (k == 0) {
                result.start = is_counted_backwards ? length - sighting.end : sighting.start;
                result.end = is_counted_backwards ? length - sighting.start : sighting.end;
                result.is_on_other_strand = sighting.is_on_other_strand;
            }
            if (choice.sample < 0) continue;
            const int32_t trimmed = std::min(sighting.end_of_flank, length);
            result.kept[k][0] = is_counted_backwards ? 0 : trimmed;
            result.kept[k][1] = is_counted_backwards ? length - trimmed : length;
        }
    }
};

}  // namespace dnacode
