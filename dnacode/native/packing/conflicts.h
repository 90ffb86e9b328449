// Finds the words of a list that conflict with a given word. They are those at a distance below d from it, or
// from its image under one of some maps.
//
// Idea. It uses a WordIndex if Python has chosen keys for one, and otherwise a WordBitmap. At d = 1 only
// equal words conflict, and a binary search is enough.
//
// Preconditions. The words are packed, sorted and distinct. A word's id is its place in the list. The maps
// are a group less its identity. Under SEQLEV only the last may reverse, and it is then its own inverse.
#pragma once
#include "common/word_maps.h"
#include "common/work_meter.h"
#include "index/word_bitmap.h"
#include "index/word_index.h"

namespace dnacode {

struct ConflictRule {
    int n;
    int d;
    Metric metric;
    WordMaps maps;
};

class Conflicts {
  public:
    const Words words;
    const ConflictRule rule;

    Conflicts(Words sorted, const ConflictRule &rule, const Keys &keys, int kernel, WorkMeter &meter)
        : words(std::move(sorted)), rule(rule), kernel(kernel), meter(meter), is_listed(words.size()) {
        hits.needs_distances = false;
        if (rule.d == 1) return;
        make_searchable(words, keys);
        // Reversal does not keep SEQLEV, so there a word is also compared with the list's images.
        has_images = rule.metric == SEQLEV && !rule.maps.empty() && rule.maps.back().reverses;
        if (!has_images) return;
        Words images = words;
        for (u64 &word : images) word = rule.maps.back().image(word, rule.n);
        make_searchable(images, keys);
        if (bitmaps.empty()) return;
        id_of_image.resize(words.size());
        for (size_t id = 0; id < words.size(); id++) {
            id_of_image[bitmaps[IMAGES].rank_of(images[id])] = u32(id);
            meter.spend(20);
        }
    }

    // Each id comes once. The list is valid until the next call.
    const Ids &of(u64 word) {
        ids.clear();
        hits.found.clear();
        if (has_images) {
            search(IMAGES, word);
            for (u32 &id : ids) id = id_of_image[id];
        }
        search(WORDS, word);
        for (const WordMap &map : rule.maps) search(WORDS, map.image(word, rule.n));
        for (const Hit &hit : hits.found) ids.push_back(hit.id);
        if (!rule.maps.empty() || !indexes.empty()) remove_repeats();
        return ids;
    }

    size_t count(u64 word) { return of(word).size(); }

  private:
    // The places in `bitmaps` or `indexes`.
    enum List { WORDS, IMAGES };

    const int kernel;
    WorkMeter &meter;
    bool has_images = false;
    std::vector<WordBitmap> bitmaps;
    std::vector<WordIndex> indexes;
    Ids id_of_image;  // for each rank in the bitmap of the images

    Ids ids;
    Hits hits;
    std::vector<u8> is_listed;  // all zero between calls

    void make_searchable(const Words &list, const Keys &keys) {
        const int radius = rule.d - 1;
        if (keys.empty()) {
            bitmaps.emplace_back(list, rule.n, rule.metric, radius);
            meter.spend(10 * list.size() + single_bit(2 * (rule.n - 1)));
        } else {
            indexes.emplace_back(list.data(), list.size(), rule.n, rule.metric, radius, keys,
                                 meter.heartbeat);
            meter.spend(25 * list.size() * keys.size());
        }
    }

    // An index adds to `hits`, and the other ways add to `ids`.
    void search(List list, u64 word) {
        if (!bitmaps.empty()) {
            meter.spend(bitmaps[list].find(word, ids));
        } else if (!indexes.empty()) {
            meter.spend(indexes[list].find(kernel, Query::of_packed(word, rule.n), hits));
        } else {
            const auto place = std::lower_bound(words.begin(), words.end(), word);
            if (place != words.end() && *place == word) ids.push_back(u32(place - words.begin()));
            meter.spend(100);
        }
    }

    // Every id is written, so that there is no branch. A repeat is overwritten by the next.
    void remove_repeats() {
        size_t kept = 0;
        for (u32 id : ids) {
            ids[kept] = id;
            kept += one_if(!is_listed[id]);
            is_listed[id] = true;
        }
        meter.spend(3 * ids.size());
        ids.resize(kept);
        for (u32 id : ids) is_listed[id] = false;
    }
};

}  // namespace dnacode
