// Finds the records in a block of FASTQ, or of FASTA with each sequence on one line.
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

}  // namespace dnacode
