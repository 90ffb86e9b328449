// Gives each read the sample whose barcodes are nearest to it.
//
// Idea. There is a list of words for each index and each place where it may lie, and each list is sought in
// its own text: the read, its mate, an index read or a part of a header. A sample has one or more rows, and a
// row has a word in some of the lists. A row fits if each of its words is within its allowance, and its
// distance is the sum of theirs. The nearest row that fits wins, unless another sample has a row that is less
// than `margin` further, and that would fit with `margin` - 1 more errors in each word.
#pragma once
#include <cstring>
#include <utility>

#include "decoding/word_list.h"

namespace dnacode {

// What a read is given in place of a sample's number. Python has constants of the same names.
constexpr int NO_MATCH = -1;
constexpr int TIE = -2;
constexpr int NO_WORD = -1;  // in a row that has no word in a list
constexpr int MATES = 2;
constexpr int NO_MATE = -1;  // for a list that is not trimmed off a read

// Python reads a list of these as an array of records. Places count from 0 in the text as it was given.
struct Decoded {
    int32_t sample;
    int32_t distance;
    // Where the row's first word lies, and its list. For a read with no match, it is the first gap between
    // the flanks of the first list. Where there is neither, the start and the end are -1.
    int32_t start, end, is_on_other_strand, list;
    // For the read and for its mate, the letters to trim off the start and off the end.
    int32_t trimmed[MATES][2];
};

class Decoder {
  public:
    // ---- Python sets these, adds the lists, and then calls `prepare`. ----

    int margin = 1;
    bool needs_ends = false;
    u8 letter_of_byte[256];

    // For each row, its sample, and for each list its word and its allowance. Without `samples`, each word
    // of the one list is a sample, and all have the first allowance. These are only borrowed.
    size_t row_count = 0;
    const int32_t *samples = nullptr;
    const int32_t *words = nullptr;
    const int32_t *allowances = nullptr;

    // `mate` is the one that the words are trimmed off. The result is valid until the next list is added.
    WordList *add_list(const Place &place, Metric metric, int radius, int mate) {
        const int lead = samples == nullptr ? margin - 1 : radius;
        mate_of_list.push_back(mate);
        return &lists.emplace_back(place, metric, radius, lead, needs_ends, letter_of_byte);
    }

    void prepare() {
        size_t word_count = 0;
        size_t key_limbs = 0;
        bool are_at_fixed_places = true;
        for (const WordList &list : lists) {
            word_count += list.word_count;
            key_limbs += list.key_limbs();
            are_at_fixed_places = are_at_fixed_places && list.is_at_fixed_place();
        }
        const WordList &first = lists[0];
        remembers =
            are_at_fixed_places && word_count <= MOST_WORDS_IN_CACHE && key_limbs <= CacheKey::MOST_LIMBS;
        needs_only_words =
            samples == nullptr && !needs_ends && !first.has_flanks() && !first.place.has_both_strands;
        // Such a search under Hamming distance takes less time than a text that is not remembered.
        if (needs_only_words && first.metric == HAMMING) remembers = false;
        prefetches = !first.has_flanks() && first.place.extent != ANY_STRETCH &&
                     first.word_count > MOST_WORDS_IN_CACHE;
        rows_of_word.resize(lists.size());
        if (samples == nullptr) return;
        for (size_t row = 0; row < row_count; row++) list_row(row);
    }

    // ---- Decoding ----

    // A result, with its places counted so that they hold for every read that has the same barcodes.
    struct Choice {
        int sample = NO_MATCH;
        int distance = 0;
        int list = 0;
        std::optional<Sighting> sighting;
        int32_t trimmed[MATES][2] = {};
    };

    // The working memory of one thread.
    struct Memory {
        SightingMemory sighting;
        std::vector<std::vector<Sighting>> sightings;  // for each list
        ResultCache<Choice> cache;
    };

    // `texts` has those of each list.
    void run(int kernel, const Texts *texts, size_t count, Memory &memory, Decoded *results,
             Heartbeat &heartbeat) const {
        memory.sightings.resize(lists.size());
        if (remembers) memory.cache.allocate();
        CacheKey key;
        for (size_t read = 0; read < count; read++) {
            prefetch(texts[0], read, count, memory);
            const auto chosen = [&] { return choose(kernel, texts, read, memory, heartbeat); };
            if (remembers && fill_key(texts, read, key)) {
                write_result(memory.cache.result_of(key, chosen), texts, read, results[read]);
            } else if (needs_only_words) {
                write_nearest_word(kernel, texts[0], read, memory.sighting, results[read], heartbeat);
            } else {
                write_result(chosen(), texts, read, results[read]);
            }
        }
    }

  private:
    // These were chosen by trial, and affect only the speed.
    static constexpr size_t MOST_WORDS_IN_CACHE = 1 << 12;
    static constexpr size_t READS_AHEAD = 6;

    std::vector<WordList> lists;
    std::vector<int> mate_of_list;
    // For each list and word, the rows that have it as their first, sorted by their words.
    std::vector<std::vector<std::vector<u32>>> rows_of_word;
    std::vector<u32> rows_with_no_word;
    bool remembers = false;
    bool prefetches = false;
    bool needs_only_words = false;  // each word is a sample, on one strand, and no place is asked for

    const int32_t *words_of(size_t row) const { return words + row * lists.size(); }

    void list_row(size_t row) {
        for (size_t k = 0; k < lists.size(); k++) {
            if (words_of(row)[k] == NO_WORD) continue;
            rows_of_word[k].resize(lists[k].word_count);
            return rows_of_word[k].at(words_of(row)[k]).push_back(u32(row));
        }
        rows_with_no_word.push_back(u32(row));
    }

    HOT_INLINE void prefetch(const Texts &texts, size_t read, size_t count, Memory &memory) const {
        const size_t near = read + READS_AHEAD;
        const size_t far = read + 2 * READS_AHEAD;
        if (prefetches && far < count) lists[0].prefetch(texts, far, false, memory.sighting);
        if (prefetches && near < count) lists[0].prefetch(texts, near, true, memory.sighting);
        if (far < count) __builtin_prefetch(texts.bytes + texts.starts[far]);
    }

    // Copies the bytes that decide a read's result. Returns false if a text is too short to have them all.
    HOT_INLINE bool fill_key(const Texts *texts, size_t read, CacheKey &key) const {
        key.clear();
        for (const WordList &list : lists) {
            if (!list.append_to_key(*texts++, read, key)) return false;
        }
        return true;
    }

    // ---- Choosing a sample ----

    static const Sighting *sighting_of(int32_t word, const std::vector<Sighting> &sightings) {
        const auto is_before = [](const Sighting &sighting, u32 number) { return sighting.word < number; };
        const auto place = std::lower_bound(sightings.begin(), sightings.end(), u32(word), is_before);
        return place != sightings.end() && place->word == u32(word) ? &*place : nullptr;
    }

    // Null if the row has no word in that list.
    const Sighting *sighting_in_row(u32 row, size_t list, const Memory &memory) const {
        return sighting_of(samples ? words_of(row)[list] : row, memory.sightings[list]);
    }

    // Calls `visit` with the number, the sample and the distance of each row that would fit with so many more
    // errors in each word.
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
            for (size_t k = 0; k < lists.size(); k++) {
                if (words_of(row)[k] == NO_WORD) continue;
                const Sighting *sighting = sighting_in_row(row, k, memory);
                if (!sighting || sighting->distance > allowances[row * lists.size() + k] + more_errors)
                    return;
                distance += sighting->distance;
            }
            visit(row, samples[row], distance);
        };
        for (u32 row : rows_with_no_word) try_row(row);
        for (size_t k = 0; k < lists.size(); k++) {
            if (rows_of_word[k].empty()) continue;
            for (const Sighting &each : memory.sightings[k]) {
                for_each_likely_row(rows_of_word[k][each.word], k + 1, memory, try_row);
            }
        }
    }

    // Of rows that share a word, those whose word in the next list is absent or was sighted.
    template <class Visit>
    void for_each_likely_row(const std::vector<u32> &rows, size_t next, const Memory &memory,
                             Visit visit) const {
        const auto visit_with = [&](int32_t word) {
            const auto is_before = [&](u32 row, int32_t number) { return words_of(row)[next] < number; };
            auto place = std::lower_bound(rows.begin(), rows.end(), word, is_before);
            for (; place != rows.end() && words_of(*place)[next] == word; ++place) visit(*place);
        };
        if (next == lists.size()) return void(std::for_each(rows.begin(), rows.end(), visit));
        visit_with(NO_WORD);
        for (const Sighting &each : memory.sightings[next]) visit_with(int32_t(each.word));
    }

    // A barcode is trimmed off with all that lies between it and the end from which it was sought. If another
    // barcode was trimmed off that end, and more lies between the two than beyond this one, that is kept.
    static void trim(const WordList &list, const Sighting &sighting, int64_t length, int32_t (&trimmed)[2]) {
        int32_t &own_end = trimmed[one_if(list.counts_backwards(sighting))];
        int32_t &other_end = trimmed[one_if(!list.counts_backwards(sighting))];
        const int64_t start = sighting.start - list.left_flank_length();
        const bool follows_insert = start - own_end > length - other_end - sighting.end_of_flank;
        if (own_end > 0 && !list.is_at_fixed_place() && follows_insert) {
            other_end = std::max(other_end, int32_t(length - start));
        } else {
            own_end = std::max(own_end, sighting.end_of_flank);
        }
    }

    // A mate that an earlier row has trimmed is left as it is.
    void trim_row(u32 row, const Texts *texts, size_t read, const Memory &memory, Choice &choice) const {
        bool is_trimmed[MATES];
        for (int mate = 0; mate < MATES; mate++)
            is_trimmed[mate] = choice.trimmed[mate][0] > 0 || choice.trimmed[mate][1] > 0;
        for (size_t k = 0; k < lists.size(); k++) {
            const int mate = mate_of_list[k];
            if (mate == NO_MATE || is_trimmed[mate]) continue;
            if (const Sighting *sighting = sighting_in_row(row, k, memory))
                trim(lists[k], *sighting, texts[k].lengths[read], choice.trimmed[mate]);
        }
    }

    NEVER_INLINE Choice choose(int kernel, const Texts *texts, size_t read, Memory &memory,
                               Heartbeat &heartbeat) const {
        Choice choice;
        for (size_t k = 0; k < lists.size(); k++) {
            lists[k].sight(kernel, texts[k], read, memory.sighting, memory.sightings[k]);
            if (k == 0) choice.sighting = memory.sighting.first_gap;
        }
        heartbeat.tick(100 + std::exchange(memory.sighting.finder.work, 0));

        u32 best_row = 0;
        int fitting_rows = 0;
        for_each_fitting_row(memory, 0, [&](u32 row, int sample, int distance) {
            fitting_rows++;
            if (choice.sample != NO_MATCH && distance >= choice.distance) return;
            choice.sample = sample;
            choice.distance = distance;
            best_row = row;
        });
        if (choice.sample == NO_MATCH) return choice;

        choice.sighting.reset();
        if (fitting_rows > 1 || margin > 1) {
            bool has_rival = false;
            for_each_fitting_row(memory, margin - 1, [&](u32, int sample, int distance) {
                if (sample != choice.sample && distance < choice.distance + margin) has_rival = true;
            });
            if (has_rival) {
                choice.sample = TIE;
                return choice;
            }
        }

        for (size_t k = 0; k < lists.size() && !choice.sighting; k++) {
            const Sighting *sighting = sighting_in_row(best_row, k, memory);
            if (sighting == nullptr) continue;
            choice.sighting = *sighting;
            choice.list = int(k);
        }
        trim_row(best_row, texts, read, memory, choice);
        if (fitting_rows == 1) return choice;
        // Both mates may have the sample's barcode.
        for_each_fitting_row(memory, 0, [&](u32 row, int sample, int) {
            if (sample == choice.sample) trim_row(row, texts, read, memory, choice);
        });
        return choice;
    }

    // The choice of `choose`, made without sightings.
    void write_nearest_word(int kernel, const Texts &texts, size_t read, SightingMemory &memory,
                            Decoded &result, Heartbeat &heartbeat) const {
        lists[0].match(kernel, texts, read, false, memory);
        heartbeat.tick(100 + std::exchange(memory.finder.work, 0));

        result = {NO_MATCH, 0, -1, -1, false, 0, {}};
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

    HOT_INLINE void write_result(const Choice &choice, const Texts *texts, size_t read,
                                 Decoded &result) const {
        result = {choice.sample, choice.distance, -1, -1, false, choice.list, {}};
        std::memcpy(result.trimmed, choice.trimmed, sizeof result.trimmed);
        if (!choice.sighting) return;
        const WordList &list = lists[choice.list];
        const int64_t length = texts[choice.list].lengths[read];
        const int64_t cut_off = list.place.skipped - list.skipped_in(length);
        const int64_t start = choice.sighting->start - cut_off;
        const int64_t end = choice.sighting->end - cut_off;
        const bool counts_backwards = list.counts_backwards(*choice.sighting);
        result.start = int32_t(counts_backwards ? length - end : start);
        result.end = int32_t(counts_backwards ? length - start : end);
        result.is_on_other_strand = choice.sighting->is_on_other_strand;
    }
};

}  // namespace dnacode
