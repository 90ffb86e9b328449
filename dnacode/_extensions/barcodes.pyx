# cython: boundscheck=False, wraparound=False
"""The compiled loops of ``design`` and of the search under edit metrics, over native/barcodes.

barcodes.pyi documents the interface.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from dnacode._extensions.common cimport (
    MAX_LENGTH,
    Heartbeat,
    Metric,
    WordMap,
    WorkMeter,
    filled_from,
    is_far_from_images,
    native_maps,
)
from dnacode._extensions.index_keys cimport Keys, native_keys

import numpy as np


cdef extern from "packing/arrange.h" namespace "dnacode" nogil:
    vector[uint64_t] arranged(
        const NativeSieve &, const uint64_t *words, size_t size, uint64_t seed, uint64_t budget, WorkMeter &
    ) except +


cdef extern from "packing/packing.h" namespace "dnacode" nogil:
    cdef cppclass ConflictRule:
        int n, d
        Metric metric
        vector[WordMap] maps

    cdef cppclass Conflicts:
        vector[uint64_t] words
        size_t count(uint64_t word) except +

    cdef cppclass NativePacking "dnacode::Packing":
        WorkMeter meter
        Conflicts conflicts
        NativePacking(
            const uint64_t *words, const uint8_t *weights, size_t, const ConflictRule &, const Keys &,
            int kernel,
        ) except +
        uint32_t cover(uint32_t id)
        vector[uint32_t] members() except +
        void bar(uint64_t word) except +
        void fill(const uint32_t *ids, size_t count) except +
        void move_to(const uint32_t *ids, size_t count) except +
        void improve(uint64_t seed, uint64_t budget, uint64_t patience, size_t most_lost) except +
        void improve_by_penalties(uint64_t seed, uint64_t budget) except +
        void balance(const uint64_t *fixed, size_t fixed_count, uint64_t seed, uint64_t budget) except +


cdef extern from "stretches/stretch_walk.h" namespace "dnacode" nogil:
    cdef cppclass NativeWalk "dnacode::StretchWalk":
        WorkMeter meter
        NativeWalk(const NativeSieve &, int shared, int complement, cbool leans, uint64_t seed) except +
        void rule_out_edges(const NativeSieve &) except +
        void clear() except +
        void take(uint64_t word, int length) except +
        uint64_t count_edges() except +
        cbool take_if_free(uint64_t word) except +
        void draw(vector[uint64_t] &words, size_t most, size_t attempts) except +
        void sweep(vector[uint64_t] &words, size_t most) except +


# Covers and counts of conflicts go to Python as bytes, where the greatest value stands for a barred word.
cdef uint32_t BARRED_COVER = 255
cdef size_t GREATEST_COUNT = BARRED_COVER - 1
# Rough nanoseconds.
cdef uint64_t COVER_COST = 8, STRETCH_TEST_COST = 100


cdef array_of_words(const vector[uint64_t] &words):
    return filled_from(np.empty(words.size(), np.uint64), words.data())


def shuffled(words, uint64_t seed):
    result = np.array(words, np.uint64)
    cdef uint64_t[::1] view = result
    cdef Random *random = new Random(seed)
    with nogil:
        random.shuffle(&view[0], view.shape[0])
    del random
    return result


def far_from_own_images(const uint64_t[::1] words, int n, int d, int metric, maps, bint may_be_equal):
    cdef vector[WordMap] native = native_maps(maps)
    if not 1 <= n <= MAX_LENGTH:
        raise ValueError("the length is out of range")
    cdef vector[uint64_t] kept
    cdef Heartbeat heartbeat
    cdef Py_ssize_t k
    with nogil:
        for k in range(words.shape[0]):
            if is_far_from_images(words[k], n, d, <Metric> metric, native, may_be_equal):
                kept.push_back(words[k])
            heartbeat.tick(n * native.size())
    return array_of_words(kept)


cdef class Sieve:
    """The laboratory filters on single words."""

    def __cinit__(self, int n, int low, int high, int run, int stem, int metric, int mirror_distance, motifs):
        if not (1 <= n <= MAX_LENGTH and 0 <= run <= n and 0 <= stem <= n):
            raise ValueError("a length is out of range")
        self.sieve.n = n
        self.sieve.low = low
        self.sieve.high = high
        self.sieve.forbidden_run = run
        self.sieve.forbidden_stem = stem
        self.sieve.metric = <Metric> metric
        self.sieve.mirror_distance = mirror_distance
        cdef Motif motif
        for starts, letter_sets in motifs:
            if len(letter_sets) > n or max(letter_sets) >= LETTER_SETS:
                raise ValueError("a motif does not fit")
            motif.starts = starts
            motif.letter_sets = letter_sets
            self.sieve.motifs.push_back(motif)

    @property
    def work(self):
        return self.meter.spent()

    def limit_sum(self, constant, of_end, of_step):
        self.sieve.limit_sum(constant, of_end, of_step)

    def passing(self, const uint64_t[::1] words):
        cdef vector[uint64_t] kept
        cdef Py_ssize_t k
        with nogil:
            for k in range(words.shape[0]):
                self.meter.spend(self.sieve.cost())
                if self.sieve.passes(words[k]):
                    kept.push_back(words[k])
        return array_of_words(kept)

    def every_word(self, size_t most, uint64_t work):
        cdef vector[uint64_t] words
        cdef bint is_complete
        with nogil:
            is_complete = self.sieve.list(words, most, work, self.meter)
        return array_of_words(words) if is_complete else None

    def draw(self, size_t attempts, uint64_t seed):
        cdef vector[uint64_t] words
        with nogil:
            words = self.sieve.draw(attempts, seed, self.meter)
        return array_of_words(words)

    def draw_with_weights(self, size_t count, uint64_t seed):
        words, weights = np.empty(count, np.uint64), np.empty(count, np.float64)
        cdef uint64_t[::1] words_view = words
        cdef double[::1] weights_view = weights
        cdef Random *random = new Random(seed)
        cdef size_t k
        for k in range(count):
            weights_view[k] = self.sieve.draw_with_weight(words_view[k], random[0])
        del random
        return words, weights

    def arrange(self, const uint64_t[::1] words, uint64_t seed, uint64_t work):
        cdef vector[uint64_t] images
        with nogil:
            images = arranged(self.sieve, &words[0], words.shape[0], seed, work, self.meter)
        return array_of_words(images)


cdef class Packing:
    """A choice of words from a list, with no two in conflict."""

    cdef NativePacking *packing

    def __cinit__(self, const uint64_t[::1] words, weights, int n, int d, int metric, maps, keys, int kernel):
        cdef Keys index_keys = native_keys(keys)
        if not 1 <= d <= n <= MAX_LENGTH:
            raise ValueError("the distance or the length is out of range")
        cdef ConflictRule rule
        rule.n = n
        rule.d = d
        rule.metric = <Metric> metric
        rule.maps = native_maps(maps)
        cdef const uint8_t[::1] weights_view = weights
        cdef const uint8_t *first_weight = NULL
        if weights is not None:
            if len(weights) != words.shape[0] or not weights.all():
                raise ValueError("each word needs a weight above 0")
            first_weight = &weights_view[0]
        with nogil:
            self.packing = new NativePacking(
                &words[0], first_weight, words.shape[0], rule, index_keys, kernel
            )

    def __dealloc__(self):
        del self.packing

    @property
    def work(self):
        return self.packing.meter.spent()

    def members(self):
        cdef vector[uint32_t] ids = self.packing.members()
        return filled_from(np.empty(ids.size(), np.uint32), ids.data())

    def covers(self):
        covers = np.empty(self.packing.conflicts.words.size(), np.uint8)
        cdef uint8_t[::1] view = covers
        cdef Py_ssize_t k
        for k in range(view.shape[0]):
            view[k] = min(self.packing.cover(k), BARRED_COVER)
        self.packing.meter.spend(COVER_COST * view.shape[0])
        return covers

    def count_conflicts(self, const uint64_t[::1] words):
        counts = np.empty(words.shape[0], np.uint8)
        cdef uint8_t[::1] view = counts
        cdef Py_ssize_t k
        with nogil:
            for k in range(words.shape[0]):
                view[k] = min(self.packing.conflicts.count(words[k]), GREATEST_COUNT)
        return counts

    def bar(self, const uint64_t[::1] words):
        cdef Py_ssize_t k
        with nogil:
            for k in range(words.shape[0]):
                self.packing.bar(words[k])

    def fill(self, const uint32_t[::1] ids):
        with nogil:
            self.packing.fill(&ids[0], ids.shape[0])

    def move_to(self, const uint32_t[::1] ids):
        with nogil:
            self.packing.move_to(&ids[0], ids.shape[0])

    def improve(self, uint64_t seed, uint64_t work, uint64_t patience, size_t depth):
        with nogil:
            self.packing.improve(seed, work, patience, depth)

    def improve_by_penalties(self, uint64_t seed, uint64_t work):
        with nogil:
            self.packing.improve_by_penalties(seed, work)

    def balance(self, const uint64_t[::1] fixed, uint64_t seed, uint64_t work):
        with nogil:
            self.packing.balance(&fixed[0], fixed.shape[0], seed, work)


cdef class StretchWalk:
    """Makes words that share no long stretch, and hold no long complementary ones."""

    cdef NativeWalk *walk
    cdef bint has_listed_edges

    def __cinit__(self, Sieve sieve not None, int shared, int complement, bint leans, uint64_t seed):
        for length in shared, complement:
            if length != 0 and not 2 <= length <= sieve.sieve.n:
                raise ValueError("the length of a stretch is out of range")
        self.walk = new NativeWalk(sieve.sieve, shared, complement, leans, seed)

    def __dealloc__(self):
        del self.walk

    @property
    def work(self):
        return self.walk.meter.spent()

    def rule_out_edges(self, Sieve edge_sieve not None):
        with nogil:
            self.walk.rule_out_edges(edge_sieve.sieve)
        self.has_listed_edges = True

    cdef require_listed_edges(self):
        if not self.has_listed_edges:
            raise ValueError("the edges have not been listed")

    def clear(self):
        self.walk.clear()

    def take(self, const uint64_t[::1] words, int length):
        if not 1 <= length <= MAX_LENGTH:
            raise ValueError("the length is out of range")
        cdef Py_ssize_t k
        with nogil:
            for k in range(words.shape[0]):
                self.walk.take(words[k], length)

    def count_edges(self):
        self.require_listed_edges()
        cdef uint64_t count
        with nogil:
            count = self.walk.count_edges()
        return count

    def take_free(self, const uint64_t[::1] words, size_t most):
        cdef vector[uint64_t] kept
        cdef Py_ssize_t tried = 0
        with nogil:
            while tried < words.shape[0] and kept.size() < most:
                if self.walk.take_if_free(words[tried]):
                    kept.push_back(words[tried])
                self.walk.meter.spend(STRETCH_TEST_COST)
                tried += 1
        return array_of_words(kept), tried

    def draw(self, size_t most, size_t attempts):
        cdef vector[uint64_t] words
        with nogil:
            self.walk.draw(words, most, attempts)
        return array_of_words(words)

    def sweep(self, size_t most):
        self.require_listed_edges()
        cdef vector[uint64_t] words
        with nogil:
            self.walk.sweep(words, most)
        return array_of_words(words)
