// Finds the records in a block of FASTQ, or of FASTA with each sequence on one line, and the parts of their
// headers.
//
// Idea. A reader that makes a Python object of each record takes several times as long as decoding does. Here
// a block stays as it is, and a record is only the places of its lines.
#pragma once
#include <algorithm>
#include <cstring>
#include <string_view>
#include <vector>

#include "common/bits.h"

namespace dnacode {

// Python reads a list of these as an array of records. No length counts a line's end.
struct Record {
    int64_t start;  // of the header's @ or >
    int64_t header_length;
    int64_t sequence;
    int64_t length;
    int64_t qualities;  // in FASTA, the same as `end`
    int64_t end;
};

// Python has a message for each, in this order.
enum RecordFault { NO_FAULT, NO_AT_SIGN, NO_PLUS_SIGN, OTHER_NAME_AFTER_PLUS, UNEQUAL_LENGTHS };

class RecordScanner {
  public:
    RecordFault fault = NO_FAULT;

    RecordScanner(const char *bytes, int64_t size, bool is_fastq)
        : bytes(bytes), size(size), is_fastq(is_fastq) {}

    // Finds up to `most` whole records, and returns how many. It stops before one with a fault.
    size_t scan(Record *records, size_t most) {
        size_t count = 0;
        while (count < most && read_record(records[count])) count++;
        return count;
    }

  private:
    const char *const bytes;
    const int64_t size;
    const bool is_fastq;
    int64_t next = 0;

    // Returns false if the line is not whole.
    HOT_INLINE bool read_line(std::string_view &line) {
        const char *start = bytes + next;
        const char *end = static_cast<const char *>(std::memchr(start, '\n', size - next));
        if (end == nullptr) return false;
        next = end + 1 - bytes;
        line = {start, size_t(end > start && end[-1] == '\r' ? end - 1 - start : end - start)};
        return true;
    }

    HOT_INLINE bool refuse(RecordFault found) {
        fault = found;
        return false;
    }

    HOT_INLINE bool read_record(Record &record) {
        std::string_view header, sequence, separator, qualities;
        record.start = next;
        if (!read_line(header)) return false;
        if (is_fastq && (header.empty() || header[0] != '@')) return refuse(NO_AT_SIGN);
        record.header_length = header.size();
        record.sequence = next;
        if (!read_line(sequence)) return false;
        record.length = sequence.size();
        record.qualities = next;
        if (is_fastq) {
            if (next + 1 < size && bytes[next] == '+' && bytes[next + 1] == '\n') {
                next += 2;
            } else {
                if (!read_line(separator)) return false;
                if (separator.empty() || separator[0] != '+') return refuse(NO_PLUS_SIGN);
                if (separator.size() > 1 && separator.substr(1) != header.substr(1))
                    return refuse(OTHER_NAME_AFTER_PLUS);
            }
            record.qualities = next;
            if (!read_line(qualities)) return false;
            if (qualities.size() != sequence.size()) return refuse(UNEQUAL_LENGTHS);
        }
        record.end = next;
        return true;
    }
};

inline bool is_space(char letter) { return letter == ' ' || letter == '\t'; }

inline std::string_view first_word(std::string_view text) {
    return text.substr(0, std::find_if(text.begin(), text.end(), is_space) - text.begin());
}

inline std::string_view header_of(const char *bytes, const Record &record) {
    return {bytes + record.start + 1, size_t(record.header_length - 1)};
}

inline std::string_view name_of(const char *bytes, const Record &record) {
    return first_word(header_of(bytes, record));
}

// Mates have one name, except that it may end in a different digit from 1 to 4 after a slash, a stop or an
// underscore.
inline bool are_mates(std::string_view one, std::string_view other) {
    if (one == other) return true;
    const size_t size = one.size();
    if (size != other.size() || size < 2 || one.substr(0, size - 1) != other.substr(0, size - 1))
        return false;
    const auto is_read_number = [](char digit) { return digit >= '1' && digit <= '4'; };
    const char mark = one[size - 2];
    return (mark == '/' || mark == '.' || mark == '_') && is_read_number(one.back()) &&
           is_read_number(other.back());
}

inline bool is_between_indexes(char letter) { return letter == '+' || letter == '-'; }

inline bool spells_indexes(std::string_view text) {
    const auto is_letter = [](char c) { return c == 'A' || c == 'C' || c == 'G' || c == 'T' || c == 'N'; };
    const auto belongs = [&](char c) { return is_letter(c) || is_between_indexes(c); };
    return !text.empty() && is_letter(text[0]) && std::all_of(text.begin(), text.end(), belongs);
}

// The indexes in a header, such as ACGT+TTGA: the end of the first word of its comment that has them, after
// any colon or equals sign. Old headers have them after a # in the name. It is empty if there are none.
inline std::string_view indexes_in(std::string_view header) {
    const std::string_view name = first_word(header);
    for (std::string_view rest = header.substr(name.size()); !rest.empty();) {
        const std::string_view word = first_word(rest.substr(1));
        size_t start = word.size();
        while (start > 0 && word[start - 1] != ':' && word[start - 1] != '=') start--;
        if (spells_indexes(word.substr(start))) return word.substr(start);
        rest.remove_prefix(1 + word.size());
    }
    const size_t mark = name.rfind('#');
    if (mark == name.npos) return {};
    const std::string_view end = name.substr(mark + 1, name.find('/', mark) - mark - 1);
    return spells_indexes(end) ? end : std::string_view();
}

// One of a header's indexes, counted from 0. It is empty if there are fewer.
inline std::string_view index_in(std::string_view header, int number) {
    std::string_view rest = indexes_in(header);
    for (int passed = 0;; passed++) {
        const size_t length = std::find_if(rest.begin(), rest.end(), is_between_indexes) - rest.begin();
        if (passed == number) return rest.substr(0, length);
        if (length == rest.size()) return {};
        rest.remove_prefix(length + 1);
    }
}

}  // namespace dnacode
