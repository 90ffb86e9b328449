# cython: boundscheck=False, wraparound=False
"""The verifier's compiled loops: close pairs, repeated rows, and the edit distance of two words."""

from cpython.ref cimport PyObject
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ._heartbeat cimport Heartbeat

import numpy as np


cdef extern from "pairs.h" namespace "dnacode" nogil:
    cdef cppclass Pattern:
        Pattern(const uint8_t *letters, int length) except +
        int levenshtein(const uint8_t *text, int size)
        int seqlev(const uint8_t *text, int size)

    enum:
        LEVENSHTEIN, SEQLEV, MAX_PATTERN

    struct Rows:
        const uint8_t *letters
        const uint32_t *ids
        size_t size
        int length

    struct Term:
        uint64_t mask
        int shift

    cdef cppclass Pass:
        Rows a, b
        int metric, split, meeting, radius
        vector[vector[Term]] keys
        size_t step
        bint counting

    cdef cppclass Pair "std::array<uint32_t, 3>":
        uint32_t operator[](size_t)

    cdef cppclass NativeTally "dnacode::Tally":
        int floor
        size_t keep
        uint64_t room
        vector[uint64_t] counts
        vector[Pair] closest

    void run_pass(int kernel, const Pass &, NativeTally &, Heartbeat &) except +
    void first_equal(const uint8_t *, size_t size, size_t width, uint32_t *first, Heartbeat &) except +


cdef Rows rows_of(const uint8_t[:, ::1] letters, const uint32_t[::1] ids, int longest) except *:
    if not 0 < letters.shape[0] == ids.shape[0] or not 0 < letters.shape[1] <= longest:
        raise ValueError("a side needs words of a length that the metric takes, and an id for each")
    return Rows(&letters[0, 0], &ids[0], letters.shape[0], letters.shape[1])


cdef class Tally:
    cdef NativeTally tally

    def __init__(self, int floor, size_t keep, uint64_t room):
        self.tally.floor, self.tally.keep, self.tally.room = floor, keep or 1, room

    @property
    def room(self):
        return self.tally.room

    @property
    def counts(self):
        return self.tally.counts

    @property
    def closest(self):
        return [(pair[0], pair[1], pair[2]) for pair in self.tally.closest]

    def scan(
        self, int kernel, const uint8_t[:, ::1] a, const uint32_t[::1] a_ids, const uint8_t[:, ::1] b,
        const uint32_t[::1] b_ids, *, int metric, int split, int meeting, keys, int radius, size_t step,
        bint counting, callback,
    ):
        cdef Pass work
        cdef bint edits = metric == LEVENSHTEIN or metric == SEQLEV
        work.a = rows_of(a, a_ids, MAX_PATTERN if edits else 2 * MAX_PATTERN)
        work.b = rows_of(b, b_ids, MAX_PATTERN if edits else 2 * MAX_PATTERN)
        if not (edits or a.shape[1] == b.shape[1]) or not 0 <= split <= a.shape[1] or step < 1:
            raise ValueError("the lengths, the split or the step do not fit")
        work.metric, work.split, work.meeting = metric, split, meeting
        work.radius, work.step, work.counting = radius, step, counting
        for key in keys:
            work.keys.emplace_back()
            for mask, shift in key:
                if not -64 < shift < 64:
                    raise ValueError("a shift must stay within a plane")
                work.keys.back().push_back(Term(mask, shift))
        cdef Heartbeat *heartbeat = new Heartbeat(<PyObject *> callback)
        try:
            with nogil:
                run_pass(kernel, work, self.tally, heartbeat[0])
        finally:
            del heartbeat


def first_equal_rows(const uint8_t[:, ::1] rows):
    first = np.zeros(rows.shape[0], np.uint32)
    if not rows.shape[0] or not rows.shape[1]:
        return first
    cdef uint32_t[::1] view = first
    cdef Heartbeat *heartbeat = new Heartbeat(<PyObject *> None)
    try:
        with nogil:
            first_equal(&rows[0, 0], rows.shape[0], rows.shape[1], &view[0], heartbeat[0])
    finally:
        del heartbeat
    return first


def edit_distance(bytes a, bytes b, bint open_end):
    cdef Pattern *pattern = new Pattern(a, len(a))
    cdef int distance = pattern.seqlev(b, len(b)) if open_end else pattern.levenshtein(b, len(b))
    del pattern
    return distance
