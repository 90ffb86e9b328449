# Texts as Python gives them, checked and turned into those of native/common/texts.h.

from libc.stdint cimport INT32_MAX, int64_t, uint8_t
from libcpp.vector cimport vector


cdef extern from "common/texts.h" namespace "dnacode" nogil:
    struct Texts:
        const uint8_t *bytes
        const int64_t *starts
        const int64_t *lengths


cdef inline vector[Texts] native_texts(texts, Py_ssize_t count) except *:
    """The arrays are only borrowed. Each list must have so many texts."""
    cdef vector[Texts] native
    cdef const uint8_t *data_pointer
    cdef const uint8_t[::1] data_view
    cdef const int64_t[::1] starts_view, lengths_view
    for data, starts, lengths in texts:
        data_view, starts_view, lengths_view = data, starts, lengths
        if len(starts) != count or len(lengths) != count:
            raise ValueError("each list needs as many texts")
        if count and (min(starts.min(), lengths.min()) < 0 or (starts + lengths).max() > len(data)):
            raise ValueError("a text lies outside the bytes")
        if count and lengths.max() > INT32_MAX // 2:
            raise ValueError("a text is too long")
        if count:
            data_pointer = &data_view[0] if len(data) else <const uint8_t *>b""
            native.push_back(Texts(data_pointer, &starts_view[0], &lengths_view[0]))
        else:
            native.push_back(Texts(NULL, NULL, NULL))
    return native
