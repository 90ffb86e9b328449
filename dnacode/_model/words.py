"""Converts words between three forms: text, rows of letters, and packed integers.

A letter is A C G T = 0 1 2 3, so its complement is ``3 ^ letter`` and it is G or C when its two bits
differ. A word of up to 32 letters packs into the low bits of a uint64, first letter highest::

    "GAT"  ->  letters [2, 0, 3]  ->  packed 0b10_00_11
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from dnacode.errors import ParameterError, ParameterTypeError

#: An array with one integer for each word.
Packed = NDArray[np.uint64]
#: An array with one row for each word, and one byte for each letter.
Letters = NDArray[np.uint8]

ALPHABET = "ACGT"
#: The most letters that fit in a uint64.
MAX_PACKED_LENGTH = 32
#: The longest word that dnacode takes in any form.
MAX_LENGTH = 256
LETTERS_PER_BYTE = 4
#: The lower of the two bits of every letter in a packed word.
LOW_BITS = np.uint64(0x5555555555555555)
NOT_A_LETTER = 255

ASCII_OF_LETTER = np.frombuffer(ALPHABET.encode(), np.uint8)
LETTER_OF_ASCII = np.full(256, NOT_A_LETTER, np.uint8)
LETTER_OF_ASCII[list(b"ACGT")] = range(4)
LETTER_OF_ASCII[list(b"acgt")] = range(4)

#: The four letters that each value of a byte packs.
_LETTERS_OF_BYTE = ((np.arange(256)[:, None] >> [6, 4, 2, 0]) & 3).astype(np.uint8)
#: The same table with each row as one number, which NumPy looks up faster than a row.
_ROW_OF_BYTE = _LETTERS_OF_BYTE.view(np.uint32).ravel()

# fmt: off
#: The letters that each IUPAC code stands for.
IUPAC = {
    "A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT",
    "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}
# fmt: on
_COMPLEMENT = str.maketrans("ACGTRYSWKMBDHVN", "TGCAYRSWMKVHDBN")


def reverse_complement(word: str) -> str:
    """The reverse complement of an upper-case word, IUPAC codes included.

    >>> reverse_complement("AACR")
    'YGTT'
    """
    return word.translate(_COMPLEMENT)[::-1]


def from_text(words: Iterable[str], n: int | None = None, what: str = "words") -> Letters:
    """One row of letters for each word. An error calls the words ``what``.

    All must have length n or, if that is None, the length of the first.
    """
    if isinstance(words, str | bytes) or not isinstance(words, Iterable):
        raise ParameterTypeError(f"{what} must be a list of strings, got {words!r:.60}")
    listed = list(words)
    for place, word in enumerate(listed, 1):
        if not isinstance(word, str):
            raise ParameterTypeError(f"{what}: word {place} must be a string, got {word!r:.60}")
        if n is None:
            n = len(word)
        if len(word) != n:
            raise ParameterError(f"{what}: word {place} must have {n} letters, got {len(word)}: {word!r:.60}")

    text = np.frombuffer("".join(listed).encode("ascii", "replace"), np.uint8)
    letters = LETTER_OF_ASCII[text].reshape(len(listed), n or 0)
    if letters.size and letters.max() == NOT_A_LETTER:
        row, column = divmod(int(letters.argmax()), letters.shape[1])
        raise ParameterError(
            f"{what}: word {row + 1} must hold only A, C, G and T, "
            f"got {listed[row][column]!r} at position {column + 1} of {listed[row]!r:.60}"
        )
    return letters


def to_text(letters: Letters) -> list[str]:
    """The word that each row spells."""
    n = letters.shape[1]
    if n == 0:
        return []
    text = ASCII_OF_LETTER[letters].tobytes().decode()
    return [text[start : start + n] for start in range(0, len(text), n)]


def pack(letters: Letters) -> Packed:
    """Rows of at most 32 letters as integers."""
    packed = np.zeros(len(letters), np.uint64)
    for column in letters.T:
        packed <<= np.uint64(2)
        packed |= column
    return packed


def unpack(packed: Packed, n: int) -> Letters:
    """Packed words of length n as rows of letters."""
    byte_count = math.ceil(n / LETTERS_PER_BYTE)
    big_endian_bytes = packed.astype(">u8").view(np.uint8).reshape(-1, 8)
    used_bytes = big_endian_bytes[:, 8 - byte_count :]
    letters = np.ascontiguousarray(_ROW_OF_BYTE[used_bytes]).view(np.uint8)
    padding = byte_count * LETTERS_PER_BYTE - n
    return np.ascontiguousarray(letters[:, padding:])


def gc_contents(packed: Packed) -> NDArray[np.uint8]:
    """The number of Gs and Cs in each packed word."""
    counts: NDArray[np.uint8] = np.bitwise_count((packed ^ (packed >> np.uint64(1))) & LOW_BITS)
    return counts


def distances(a: Packed | np.uint64, b: Packed | np.uint64) -> NDArray[np.uint8]:
    """Hamming distances between packed words, with NumPy's broadcasting."""
    differ = a ^ b
    counts: NDArray[np.uint8] = np.bitwise_count((differ | (differ >> np.uint64(1))) & LOW_BITS)
    return counts


def reverses(packed: Packed, n: int) -> Packed:
    """Each packed word of length n, read backwards."""
    # Reverse the bytes, then the two halves of each byte, then the two letters of each half.
    backwards: Packed = packed.byteswap()
    for width, mask in ((4, 0x0F0F0F0F0F0F0F0F), (2, 0x3333333333333333)):
        low = backwards & np.uint64(mask)
        high = backwards & ~np.uint64(mask)
        backwards = np.left_shift(low, width) | np.right_shift(high, width)
    unused_bits = 2 * (MAX_PACKED_LENGTH - n)
    return backwards >> np.uint64(unused_bits)


def reverse_complements(packed: Packed, n: int) -> Packed:
    """The reverse complement of each packed word of length n."""
    return reverses(~packed, n)


def distinct(words: Packed) -> Packed:
    """The words, sorted, each once."""
    words = np.sort(words)
    return np.concatenate([words[:1], words[1:][words[1:] != words[:-1]]])


def letter_sets(codes: str) -> bytes:
    """A byte for each IUPAC code, with a bit for each of its letters."""
    return bytes(sum(1 << ALPHABET.index(letter) for letter in IUPAC[code]) for code in codes)


def numbered_names(size: int) -> Iterator[str]:
    """The names of words that have none of their own.

    >>> list(numbered_names(10))[:2]
    ['w01', 'w02']
    """
    digits = len(str(size))
    return (f"w{number:0{digits}}" for number in range(1, size + 1))
