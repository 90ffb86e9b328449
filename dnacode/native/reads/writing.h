// Lays out decoded records for writing: sorted by their outputs, or as the rows of a table.
#pragma once
#include <charconv>
#include <string>

#include "reads/records.h"

namespace dnacode {

// What to write of each record: the letters from `kept[2k]` up to `kept[2k + 1]`, or all if `kept` is null.
struct RecordWriter {
    const char *bytes;
    const Record *records;
    const int32_t *kept;
    bool has_qualities;
    bool writes_qualities;

    // Calls `put` with each piece of a record's text.
    template <class Put>
    HOT_INLINE void for_each_piece(size_t number, Put put) const {
        const Record &record = records[number];
        if (kept == nullptr && has_qualities == writes_qualities)
            return put(bytes + record.start, record.end - record.start);
        const int64_t from = kept ? std::clamp<int64_t>(kept[2 * number], 0, record.length) : 0;
        const int64_t to =
            kept ? std::clamp<int64_t>(kept[2 * number + 1], from, record.length) : record.length;
        put(writes_qualities ? "@" : ">", 1);
        put(bytes + record.start + 1, record.header_length - 1);
        put("\n", 1);
        put(bytes + record.sequence + from, to - from);
        if (writes_qualities) {
            put("\n+\n", 3);
            put(bytes + record.qualities + from, to - from);
        }
        put("\n", 1);
    }

    // Adds the size of each record to that of its output.
    void measure(const int32_t *outputs, size_t count, int64_t *sizes) const {
        for (size_t k = 0; k < count; k++)
            for_each_piece(k, [&](const char *, int64_t size) { sizes[outputs[k]] += size; });
    }

    // Writes each record at the place of its output, and advances that.
    void write(const int32_t *outputs, size_t count, int64_t *places, char *text) const {
        for (size_t k = 0; k < count; k++) {
            for_each_piece(k, [&](const char *piece, int64_t size) {
                std::memcpy(text + places[outputs[k]], piece, size);
                places[outputs[k]] += size;
            });
        }
    }
};

// A name that a spreadsheet would take for a formula gets an apostrophe. Control codes and quotes become _.
inline void append_read_name(std::string &table, std::string_view name) {
    if (!name.empty() && std::string_view("=+-@").find(name[0]) != name.npos) table += '\'';
    const size_t start = table.size();
    table += name;
    const auto is_unsafe = [](char letter) { return u8(letter) < ' ' || letter == '"' || letter == '\x7f'; };
    std::replace_if(table.begin() + start, table.end(), is_unsafe, '_');
}

// A tab, and then the number unless it is negative.
inline void append_number(std::string &table, int32_t number) {
    char digits[12];
    table += '\t';
    if (number >= 0) table.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

}  // namespace dnacode
