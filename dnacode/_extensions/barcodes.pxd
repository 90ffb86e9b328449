"""The sieve, which the lexicode scans use too."""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from dnacode._extensions.common cimport Metric, WorkMeter


cdef extern from "common/random.h" namespace "dnacode" nogil:
    cdef cppclass Random:
        Random(uint64_t seed)
        void shuffle(uint64_t *items, size_t count)


cdef extern from "common/sieve.h" namespace "dnacode" nogil:
    enum:
        LETTER_SETS

    cdef cppclass Motif:
        uint64_t starts
        vector[uint8_t] letter_sets

    cdef cppclass NativeSieve "dnacode::Sieve":
        int n, low, high, forbidden_run, forbidden_stem, mirror_distance
        Metric metric
        vector[Motif] motifs
        cbool passes(uint64_t word) except +
        cbool allows_prefix(uint64_t word, int length)
        cbool filters_more_than_gc()
        void limit_sum(int64_t constant, const vector[int64_t] &, const vector[int64_t] &) except +
        uint64_t cost()
        cbool list(vector[uint64_t] &words, size_t most, uint64_t budget, WorkMeter &) except +
        vector[uint64_t] draw(size_t attempts, uint64_t seed, WorkMeter &) except +
        double draw_with_weight(uint64_t &word, Random &)


cdef class Sieve:
    cdef NativeSieve sieve
    cdef WorkMeter meter
