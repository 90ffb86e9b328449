"""Holds a word as two planes of bits, which is the form that search and algebra use.

The template has a 1 at each position whose letter is G or C, so its weight is the word's GC-content. The
fill chooses between the two letters of that class, so the complement of a word flips its fill::

    letter    A  T  C  G
    template  0  0  1  1
    fill      0  1  0  1

One integer holds both, with the template in its upper 32 bits. The last letter is bit 0 of each plane.
"""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from .words import Packed, from_text, pack, to_text, unpack

#: One word or plane, or an array of them. An array stays unsigned when it is combined with an int, but
#: NumPy's type stubs do not say so, which is why the three functions that take Bits silence mypy.
Bits = TypeVar("Bits", int, Packed)

PLANE_BITS = 32
FILL_MASK = 0xFFFFFFFF
#: The letters in the order of the number 2 * template + fill.
LETTERS = "ATCG"

#: For each width, the mask that keeps every other run of that many bits.
_ALTERNATE_RUNS = {
    1: np.uint64(0x5555555555555555),
    2: np.uint64(0x3333333333333333),
    4: np.uint64(0x0F0F0F0F0F0F0F0F),
    8: np.uint64(0x00FF00FF00FF00FF),
    16: np.uint64(0x0000FFFF0000FFFF),
    32: np.uint64(0x00000000FFFFFFFF),
}


def template_of(word: Bits) -> Bits:
    """The plane that marks the Gs and Cs of a word."""
    return word >> PLANE_BITS  # type: ignore[return-value]


def fill_of(word: Bits) -> Bits:
    """The plane that marks the Gs and Ts of a word."""
    return word & FILL_MASK  # type: ignore[return-value]


def word_of(template: Bits, fill: Bits) -> Bits:
    """The word with these two planes."""
    return (template << PLANE_BITS) | fill  # type: ignore[return-value]


def letter_at(word: int, position: int) -> int:
    """The letter of a word at a position, as its place in ``LETTERS``."""
    return 2 * ((template_of(word) >> position) & 1) + ((fill_of(word) >> position) & 1)


def single_letter(letter: int, position: int) -> int:
    """The word with this letter at one position, and A at the others."""
    return word_of((letter // 2) << position, (letter % 2) << position)


def _gather_even_bits(bits: Packed) -> Packed:
    """Move bit 2i to bit i, and drop the odd bits. Each step joins neighbouring runs."""
    bits = bits & _ALTERNATE_RUNS[1]
    for width in (1, 2, 4, 8, 16):
        bits = (bits | (bits >> np.uint64(width))) & _ALTERNATE_RUNS[2 * width]
    return bits


def _spread_to_even_bits(plane: Packed) -> Packed:
    """Move bit i to bit 2i. Each step splits every run in two."""
    for width in (16, 8, 4, 2, 1):
        plane = (plane | (plane << np.uint64(width))) & _ALTERNATE_RUNS[width]
    return plane


def to_planes(packed: Packed) -> Packed:
    """Packed words as planes. A letter's fill is its high bit, and its template the XOR of its two bits."""
    high_bits = packed >> np.uint64(1)
    return word_of(_gather_even_bits(packed ^ high_bits), _gather_even_bits(high_bits))


def from_planes(planes: Packed) -> Packed:
    """Planes as packed words."""
    high_bits = _spread_to_even_bits(fill_of(planes))
    low_bits = _spread_to_even_bits(template_of(planes)) ^ high_bits
    return (high_bits << np.uint64(1)) | low_bits


def parse(words: Iterable[str], n: int, what: str = "words") -> list[int]:
    """Words of text as planes. An error calls them ``what``.

    >>> [hex(x) for x in parse(["CAT"], 3)]
    ['0x400000001']
    """
    planes: list[int] = to_planes(pack(from_text(words, n, what))).tolist()
    return planes


def spell(planes: Iterable[int], n: int) -> list[str]:
    """Planes as words of text."""
    packed = from_planes(np.array(list(planes), np.uint64))
    return to_text(unpack(packed, n))


def _reverse_plane(plane: int, n: int) -> int:
    digits = f"{plane:0{n}b}"
    return int(digits[::-1], 2)


def reverse(word: int, n: int) -> int:
    """A word of length n, read backwards."""
    return word_of(_reverse_plane(template_of(word), n), _reverse_plane(fill_of(word), n))
