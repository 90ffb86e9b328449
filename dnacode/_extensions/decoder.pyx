# cython: boundscheck=False, wraparound=False
"""Gives reads to samples, over native/barcodes/decoder.h. decoder.pyi documents the interface."""

from cpython.ref cimport PyObject
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from dnacode._extensions.common cimport MAX_LENGTH, MAX_PATTERN, Heartbeat, Metric
from dnacode._extensions.index_keys cimport Keys, native_keys

import numpy as np


cdef extern from "barcodes/decoder.h" namespace "dnacode" nogil:
    enum:
        UNKNOWN_LETTER

    enum Extent:
        pass

    struct Texts:
        const uint8_t *bytes
        const int64_t *starts
        const int64_t *lengths

    struct Decoded:
        pass

    cdef cppclass NativeMemory "dnacode::Decoder::Memory":
        pass

    cdef cppclass NativeDecoder "dnacode::Decoder":
        Metric metric
        Extent extent
        cbool is_from_far_end, has_both_strands, needs_ends
        int64_t skipped
        int margin
        uint8_t letter_of_byte[256]
        size_t row_count
        const int32_t *samples
        const int32_t *words
        const int32_t *allowances
        void set_flanks(const vector[uint8_t] &, int, const vector[uint8_t] &, int) except +
        void add_index(int radius) except +
        void add_words(const uint64_t *, const uint8_t *, size_t, int n, const Keys &, Heartbeat &) except +
        void prepare() except +
        void run(int kernel, const Texts *, size_t count, NativeMemory &, Decoded *, Heartbeat &) except +


DECODED = np.dtype(
    [(name, np.int32) for name in ("sample", "distance", "start", "end", "is_on_other_strand")]
    + [("kept", np.int32, (2, 2))]
)


cdef class Memory:
    """The working memory of one thread, with one decoder."""

    cdef NativeMemory memory


cdef const int32_t *first_of(const int32_t[:, ::1] table):
    return &table[0, 0]


cdef class Decoder:
    """Gives each read its nearest sample."""

    cdef NativeDecoder decoder
    cdef list borrowed  # the arrays that the native decoder reads
    cdef Py_ssize_t index_count

    def __cinit__(
        self,
        indexes,
        allowances,
        rows,
        *,
        int metric,
        int extent,
        bint is_from_far_end,
        int64_t skipped,
        flanks,
        bint has_both_strands,
        int margin,
        bint needs_ends,
        bytes letter_of_byte not None,
    ):
        if len(letter_of_byte) != 256 or max(letter_of_byte) > UNKNOWN_LETTER:
            raise ValueError("each byte needs a letter")
        if not indexes or margin < 1 or not 0 <= skipped <= INT32_MAX // 2:
            raise ValueError("the indexes, the margin or the place are out of range")
        self.borrowed = [allowances, rows]
        self.index_count = len(indexes)
        self.decoder.metric = <Metric> metric
        self.decoder.extent = <Extent> extent
        self.decoder.is_from_far_end = is_from_far_end
        self.decoder.skipped = skipped
        self.decoder.has_both_strands = has_both_strands
        self.decoder.margin = margin
        self.decoder.needs_ends = needs_ends
        self.decoder.letter_of_byte = list(letter_of_byte)
        if flanks is not None:
            (left, left_allowance), (right, right_allowance) = flanks
            self.decoder.set_flanks(list(left), left_allowance, list(right), right_allowance)
        for radius, groups in indexes:
            if not 0 <= radius <= MAX_PATTERN:
                raise ValueError("the radius is out of range")
            self.decoder.add_index(radius)
            for group in groups:
                self.add_words(group[0], group[1], group[2], group[3])
        self.set_rows(allowances, rows)
        self.decoder.prepare()

    cdef add_words(self, int n, const uint64_t[::1] heads, const uint8_t[:, ::1] letters, keys):
        cdef Keys index_keys = native_keys(keys)
        cdef const uint8_t *first_letter = NULL
        if not 1 <= n <= MAX_PATTERN:
            raise ValueError("the length is out of range")
        if n > MAX_LENGTH:
            if letters is None or letters.shape[0] != heads.shape[0] or letters.shape[1] != n:
                raise ValueError("long words need their letters")
            first_letter = &letters[0, 0]
        self.borrowed += [heads, letters]
        cdef Heartbeat heartbeat
        with nogil:
            self.decoder.add_words(&heads[0], first_letter, heads.shape[0], n, index_keys, heartbeat)

    cdef set_rows(self, allowances, rows):
        row_count = 1 if rows is None else len(rows[0])
        if allowances.shape != (row_count, self.index_count) or (rows is None and self.index_count > 1):
            raise ValueError("each row needs an allowance for each index")
        self.decoder.allowances = first_of(allowances)
        if rows is None:
            return
        samples, words = rows
        if words.shape != allowances.shape:
            raise ValueError("each row needs a word for each index")
        self.decoder.row_count = row_count
        self.decoder.samples = first_of(samples[:, None])
        self.decoder.words = first_of(words)

    def run(self, int kernel, texts, Memory memory not None, callback=None):
        cdef vector[Texts] native
        cdef const uint8_t[::1] data_view
        cdef const int64_t[::1] starts_view, lengths_view
        cdef Py_ssize_t count = len(texts[0][1])
        if len(texts) != self.index_count:
            raise ValueError("each index needs its texts")
        for data, starts, lengths in texts:
            data_view, starts_view, lengths_view = data, starts, lengths
            if len(starts) != count or len(lengths) != count:
                raise ValueError("each index needs as many texts")
            if count and (min(starts.min(), lengths.min()) < 0 or (starts + lengths).max() > len(data)):
                raise ValueError("a text lies outside the bytes")
            if count and lengths.max() > INT32_MAX // 2:
                raise ValueError("a text is too long")
            native.push_back(Texts(&data_view[0], &starts_view[0], &lengths_view[0]))
        results = np.empty(count, DECODED)
        cdef uint8_t[::1] results_view = results.view(np.uint8)
        cdef Heartbeat heartbeat
        heartbeat.report_to(<PyObject *> callback)
        with nogil:
            self.decoder.run(
                kernel, native.data(), count, memory.memory, <Decoded *> &results_view[0], heartbeat
            )
        return results
