"""Converts the keys of a word index, as _model/index_keys.py gives them."""

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from dnacode._extensions.common cimport MAX_LENGTH


cdef extern from "index/index_tables.h" namespace "dnacode" nogil:
    struct Segment:
        uint32_t mask
        int shift

    ctypedef vector[vector[vector[Segment]]] Keys


cdef inline vector[Segment] native_probe(probe) except *:
    cdef vector[Segment] segments
    for mask, shift in probe:
        if abs(shift) >= MAX_LENGTH:
            raise ValueError("a shift must stay within a word")
        segments.push_back(Segment(mask, shift))
    return segments


cdef inline Keys native_keys(keys) except *:
    cdef Keys converted
    for probes in keys:
        converted.emplace_back()
        for probe in probes:
            converted.back().push_back(native_probe(probe))
    return converted
