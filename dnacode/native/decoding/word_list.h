// The words that one index has at one place, and which of them a text shows there.
//
// Layout. Words that are sought from the far end of a text are given reversed, and the text is read
// backwards.
#pragma once
#include <optional>
#include <tuple>

#include "common/texts.h"
#include "decoding/flanks.h"
#include "decoding/result_cache.h"
#include "decoding/word_finder.h"

namespace dnacode {

// Where a list's words are sought. These are the fields of Python's `Place`.
struct Place {
    Extent extent;
    int64_t skipped;
    int64_t length_when_cut;  // a text of this length has no letters to skip; -1 if there is none
    bool is_from_far_end;
    bool has_both_strands;
};

// One word in one text. Places count from the start of the strand, or from its end if the place
// `is_from_far_end` and has no flanks.
struct Sighting {
    u32 word;
    int distance;
    int32_t start, end;
    int32_t end_of_flank;
    bool is_on_other_strand;

    auto fields() const { return std::tie(word, distance, is_on_other_strand, start, end); }
    bool operator<(const Sighting &other) const { return fields() < other.fields(); }
};

// The working memory of one thread.
struct SightingMemory {
    FinderMemory finder;
    FlankMemory flanks;
    std::vector<u8> strand;
    std::vector<u8> stretch;
    std::vector<Match> matches;
    std::optional<Sighting> first_gap;
};

class WordList {
  public:
    const Place place;
    const Metric metric;
    const int radius;
    size_t word_count = 0;

    // `letter_of_byte` is only borrowed. A match may be left out if another is more than `lead` nearer.
    // Without `needs_ends`, the end of a match may be wrong.
    WordList(const Place &place, Metric metric, int radius, int lead, bool needs_ends,
             const u8 *letter_of_byte)
        : place(place),
          metric(metric),
          radius(radius),
          lead(lead),
          needs_ends(needs_ends),
          letter_of_byte(letter_of_byte) {}
    WordList(WordList &&) = default;

    void set_flanks(const std::vector<u8> &left_sets, int left_allowance, const std::vector<u8> &right_sets,
                    int right_allowance) {
        left.emplace(left_sets, left_allowance, metric != HAMMING);
        right.emplace(right_sets, right_allowance, metric != HAMMING);
    }

    // Adds words of one length. They are numbered on from those before.
    void add_words(const u64 *heads, const u8 *letters, size_t size, int n, const Keys &keys,
                   Heartbeat &heartbeat) {
        groups.emplace_back(heads, letters, size, n, word_count, metric, place.extent, radius, keys,
                            heartbeat);
        word_count += size;
        const int slack = metric == HAMMING ? 0 : radius;
        shortest = std::max(std::min(shortest, n - slack), 0);
        longest = std::max(longest, n + slack);
    }

    bool has_flanks() const { return left.has_value(); }
    bool is_at_fixed_place() const { return place.extent == START_OF_TEXT && !has_flanks(); }
    int left_flank_length() const { return left ? left->length : 0; }

    // Whether the places of a sighting count from the end of the text as it was given.
    bool counts_backwards(const Sighting &sighting) const {
        return sighting.is_on_other_strand != (place.is_from_far_end && !has_flanks());
    }

    int64_t skipped_in(int64_t length) const { return length == place.length_when_cut ? 0 : place.skipped; }

    size_t key_limbs() const { return (place.has_both_strands ? 2 : 1) * CacheKey::limbs_for(longest); }

    // Appends the bytes at a fixed place. Returns false if the text is too short to have them all.
    HOT_INLINE bool append_to_key(const Texts &texts, size_t read, CacheKey &key) const {
        const int64_t length = texts.lengths[read];
        const int64_t skipped = skipped_in(length);
        const u8 *text = texts.bytes + texts.starts[read];
        if (length < skipped + longest) return false;
        if (!place.is_from_far_end || place.has_both_strands) key.append(text + skipped, longest);
        if (place.is_from_far_end || place.has_both_strands)
            key.append(text + length - skipped - longest, longest);
        return true;
    }

    void prefetch(const Texts &texts, size_t read, bool has_bucket_starts, SightingMemory &memory) const {
        read_from_place(texts, read, false, longest, memory.strand);
        for (const WordGroup &group : groups) {
            group.prefetch(memory.strand.data(), memory.strand.size(), has_bucket_starts);
        }
    }

    // Fills `memory.matches`, for one strand. The place must have no flanks.
    void match(int kernel, const Texts &texts, size_t read, bool is_other, SightingMemory &memory) const {
        read_from_place(texts, read, is_other, place.extent == ANY_STRETCH ? INT64_MAX : longest + 1,
                        memory.strand);
        find_matches(kernel, memory.strand.data(), memory.strand.size(), memory);
    }

    // Lists the nearest sighting of each word, in the order of the words.
    void sight(int kernel, const Texts &texts, size_t read, SightingMemory &memory,
               std::vector<Sighting> &sightings) const {
        sightings.clear();
        memory.first_gap.reset();
        for (bool is_other : {false, true}) {
            if (is_other && !place.has_both_strands) break;
            if (has_flanks()) {
                read_strand(texts, read, is_other, false, 0, INT64_MAX, memory.strand);
                sight_between_flanks(kernel, is_other, memory, sightings);
                continue;
            }
            match(kernel, texts, read, is_other, memory);
            for (const Match &found : memory.matches) {
                const int32_t start = int32_t(place.skipped + found.start);
                const int32_t end = int32_t(place.skipped + found.end);
                sightings.push_back({found.word, found.distance, start, end, end, is_other});
            }
        }
        if (sightings.size() < 2) return;
        std::sort(sightings.begin(), sightings.end());
        const auto have_one_word = [](const Sighting &a, const Sighting &b) { return a.word == b.word; };
        sightings.erase(std::unique(sightings.begin(), sightings.end(), have_one_word), sightings.end());
    }

  private:
    const int lead;
    const bool needs_ends;
    const u8 *const letter_of_byte;
    std::vector<WordGroup> groups;
    std::optional<Flank> left, right;
    int shortest = MAX_PATTERN;  // the letters of a text that a word may take
    int longest = 0;

    // Up to `most` letters of one strand of a text, after `skip` letters from its start or from its far end.
    void read_strand(const Texts &texts, size_t read, bool is_other, bool from_far_end, int64_t skip,
                     int64_t most, std::vector<u8> &letters) const {
        constexpr u8 COMPLEMENT[] = {3, 2, 1, 0, UNKNOWN_LETTER};
        const u8 *const text = texts.bytes + texts.starts[read];
        const u8 *const letter_of = letter_of_byte;
        const int64_t length = texts.lengths[read];
        const int64_t count = std::clamp<int64_t>(length - skip, 0, most);
        letters.resize(count);
        u8 *const target = letters.data();
        if (is_other != from_far_end) {
            for (int64_t i = 0; i < count; i++) target[i] = letter_of[text[length - 1 - skip - i]];
        } else {
            for (int64_t i = 0; i < count; i++) target[i] = letter_of[text[skip + i]];
        }
        if (!is_other) return;
        for (int64_t i = 0; i < count; i++) target[i] = COMPLEMENT[target[i]];
    }

    void read_from_place(const Texts &texts, size_t read, bool is_other, int64_t most,
                         std::vector<u8> &letters) const {
        read_strand(texts, read, is_other, place.is_from_far_end, skipped_in(texts.lengths[read]), most,
                    letters);
    }

    void find_matches(int kernel, const u8 *text, int64_t length, SightingMemory &memory) const {
        memory.matches.clear();
        for (const WordGroup &group : groups) {
            group.find(kernel, text, length, lead, needs_ends, memory.finder, memory.matches);
        }
    }

    void sight_between_flanks(int kernel, bool is_other, SightingMemory &memory,
                              std::vector<Sighting> &sightings) const {
        const std::vector<u8> &strand = memory.strand;
        find_gaps(*left, *right, strand, shortest, longest, memory.flanks);
        memory.finder.work += 10 * strand.size();
        for (const auto [start, end] : memory.flanks.gaps) {
            const int64_t length = std::min<int64_t>(end - start, longest);
            const auto first = strand.begin() + (place.is_from_far_end ? end - length : start);
            memory.stretch.assign(first, first + length);
            if (place.is_from_far_end) std::reverse(memory.stretch.begin(), memory.stretch.end());
            find_matches(kernel, memory.stretch.data(), length, memory);
            const auto sighting = [&, start = start, end = end](const Match &found) {
                const int64_t from = place.is_from_far_end ? end - found.end : start;
                const int64_t to = from + found.end;
                const int64_t end_of_flank = needs_ends ? right->end_from(strand, to) : to;
                return Sighting{found.word,  found.distance,        int32_t(from),
                                int32_t(to), int32_t(end_of_flank), is_other};
            };
            if (!memory.first_gap) memory.first_gap = sighting({0, 0, 0, length});
            for (const Match &found : memory.matches) sightings.push_back(sighting(found));
        }
    }
};

}  // namespace dnacode
