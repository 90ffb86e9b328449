# cython: boundscheck=False, wraparound=False
"""The verifier's compiled loops, over native/pairs. pairs.pyi documents the interface."""

from cpython.ref cimport PyObject
from libc.stdint cimport int16_t, int64_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from dnacode._extensions.common cimport (
    DUAL,
    HAMMING,
    LEVENSHTEIN,
    MAX_PATTERN,
    SEQLEV,
    Heartbeat,
    Metric,
    Pattern,
    filled_from,
    is_edit_metric,
)

import numpy as np


cdef extern from "pairs/close_pairs.h" namespace "dnacode" nogil:
    enum:
        MAX_ROW_LENGTH

    enum Pairing:
        pass

    struct Rows:
        const uint8_t *letters
        const uint32_t *ids
        size_t size
        int length

    struct KeyTerm:
        uint64_t mask
        int shift

    cdef cppclass Pass:
        Rows a, b
        Metric metric
        int split
        Pairing pairing
        vector[vector[KeyTerm]] keys
        int radius, covered_radius
        size_t step
        bint counting

    cdef cppclass Pair:
        uint32_t distance, first_id, second_id

    cdef cppclass NativeTally "dnacode::Tally":
        int greatest_counted
        uint64_t room
        vector[uint64_t] counts
        size_t most_listed, most_closest
        vector[Pair] listed, closest

    void run_pass(int kernel, const Pass &, NativeTally &, Heartbeat &) except +


cdef extern from "pairs/collisions.h" namespace "dnacode" nogil:
    struct SampleRows:
        const uint8_t *letter_sets
        const uint8_t *allowances
        size_t size

    cdef cppclass SampleSearch:
        vector[int] index_lengths
        bint closest_only, skip_equal
        size_t most_listed
        uint64_t most_counted, count
        vector[uint32_t] pairs

    void search_samples(const SampleRows &, const SampleRows *, SampleSearch &, Heartbeat &) except +


cdef extern from "pairs/equal_rows.h" namespace "dnacode" nogil:
    void find_equal_rows(const uint8_t *, size_t size, size_t width, uint32_t *first, Heartbeat &) except +


cdef extern from "pairs/stretches.h" namespace "dnacode" nogil:
    struct PaddedWords:
        const uint8_t *letters
        const int16_t *lengths
        size_t size, width

    cdef cppclass StretchSearch:
        uint64_t count
        vector[int64_t] found
        StretchSearch(const PaddedWords &, int k, Heartbeat &) except +
        void find_shared(size_t most_listed, uint64_t most_counted) except +
        void find_complementary(size_t most_listed, uint64_t most_counted) except +


cdef Rows rows_of(const uint8_t[:, ::1] letters, const uint32_t[::1] ids, Metric metric) except *:
    cdef Py_ssize_t size = letters.shape[0]
    cdef Py_ssize_t length = letters.shape[1]
    cdef int longest = MAX_ROW_LENGTH
    if is_edit_metric(metric):
        longest = MAX_PATTERN
    if size == 0 or ids.shape[0] != size or not 0 < length <= longest:
        raise ValueError("a side needs words of a length that the metric takes, and an id for each")
    return Rows(&letters[0, 0], &ids[0], size, length)


cdef vector[KeyTerm] key_of(terms) except *:
    cdef vector[KeyTerm] key
    for mask, shift in terms:
        if not -64 < shift < 64:
            raise ValueError("a shift must stay within a plane")
        key.push_back(KeyTerm(mask, shift))
    return key


cdef class Tally:
    """Counts close pairs of words, and keeps the closest few."""

    cdef NativeTally tally

    def __init__(self, int floor, size_t keep, uint64_t room, size_t most_listed):
        self.tally.greatest_counted = floor
        self.tally.most_closest = max(keep, 1u)
        self.tally.room = room
        self.tally.most_listed = most_listed

    @property
    def room(self):
        return self.tally.room

    @property
    def counts(self):
        return self.tally.counts

    @property
    def closest(self):
        return [(pair.distance, pair.first_id, pair.second_id) for pair in self.tally.closest]

    @property
    def listed(self):
        return filled_from(np.empty((self.tally.listed.size(), 3), np.uint32), self.tally.listed.data())

    def scan(
        self,
        int kernel,
        const uint8_t[:, ::1] a,
        const uint32_t[::1] a_ids,
        const uint8_t[:, ::1] b,
        const uint32_t[::1] b_ids,
        *,
        int metric,
        int split,
        int meeting,
        keys,
        int radius,
        int covered_radius,
        size_t step,
        bint counting,
        callback,
    ):
        if not HAMMING <= metric <= DUAL:
            raise ValueError("there is no metric of that number")
        cdef Pass request
        request.metric = <Metric> metric
        request.a = rows_of(a, a_ids, request.metric)
        request.b = rows_of(b, b_ids, request.metric)
        lengths_fit = is_edit_metric(request.metric) or request.a.length == request.b.length
        if not lengths_fit or not 0 <= split <= request.a.length or step < 1:
            raise ValueError("the lengths, the split or the step do not fit")
        request.split = split
        request.pairing = <Pairing> meeting
        request.radius = radius
        request.covered_radius = covered_radius
        request.step = step
        request.counting = counting
        for terms in keys:
            request.keys.push_back(key_of(terms))

        cdef Heartbeat heartbeat
        heartbeat.report_to(<PyObject *> callback)
        with nogil:
            run_pass(kernel, request, self.tally, heartbeat)


cdef SampleRows sample_rows(
    const uint8_t[:, ::1] letter_sets, const uint8_t[:, ::1] allowances, index_lengths
) except *:
    cdef Py_ssize_t size = letter_sets.shape[0]
    if size == 0 or allowances.shape[0] != size or min(index_lengths) < 1:
        raise ValueError("a side needs samples, allowances for each, and a cycle in each index")
    if letter_sets.shape[1] != sum(index_lengths) or allowances.shape[1] != len(index_lengths):
        raise ValueError("the cycles or the allowances do not fit the indexes")
    return SampleRows(&letter_sets[0, 0], &allowances[0, 0], size)


def compare_samples(
    first,
    second,
    index_lengths,
    *,
    bint closest_only,
    bint skip_equal,
    size_t most_listed,
    uint64_t most_counted,
):
    cdef SampleSearch search
    search.index_lengths = index_lengths
    search.closest_only = closest_only
    search.skip_equal = skip_equal
    search.most_listed = most_listed
    search.most_counted = most_counted

    cdef SampleRows first_rows = sample_rows(first[0], first[1], index_lengths)
    cdef SampleRows second_rows
    cdef SampleRows *second_or_null = NULL
    if second is not None:
        second_rows = sample_rows(second[0], second[1], index_lengths)
        second_or_null = &second_rows

    cdef Heartbeat heartbeat
    with nogil:
        search_samples(first_rows, second_or_null, search, heartbeat)
    pairs = filled_from(np.empty((search.pairs.size() // 2, 2), np.uint32), search.pairs.data())
    return search.count, pairs


def first_equal_rows(const uint8_t[:, ::1] rows):
    first = np.zeros(rows.shape[0], np.uint32)
    if rows.shape[0] == 0 or rows.shape[1] == 0:
        return first
    cdef uint32_t[::1] view = first
    cdef Heartbeat heartbeat
    with nogil:
        find_equal_rows(&rows[0, 0], rows.shape[0], rows.shape[1], &view[0], heartbeat)
    return first


def edit_distance(bytes a, bytes b, bint open_end):
    cdef Pattern *pattern = new Pattern(a, len(a))
    try:
        return pattern.distance(SEQLEV if open_end else LEVENSHTEIN, b, len(b))
    finally:
        del pattern


def find_stretches(
    letters, lengths, int k, bint are_complementary, size_t most_listed, uint64_t most_counted
):
    cdef const uint8_t[:, ::1] letters_view = letters
    cdef const int16_t[::1] lengths_view = lengths
    size, width = letters.shape
    if k < 1 or len(lengths) != size or size * width >= 2**32 - 1 or lengths.max(initial=0) > width:
        raise ValueError("the stretch or the words' lengths do not fit")
    if size == 0 or k > width:
        return 0, []
    cdef PaddedWords words = PaddedWords(&letters_view[0, 0], &lengths_view[0], size, width)
    cdef Heartbeat heartbeat
    cdef StretchSearch *search = new StretchSearch(words, k, heartbeat)
    try:
        with nogil:
            if are_complementary:
                search.find_complementary(most_listed, most_counted)
            else:
                search.find_shared(most_listed, most_counted)
        found = list(search.found)
        return search.count, list(zip(found[::2], found[1::2]))
    finally:
        del search
