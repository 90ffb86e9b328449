"""Measures each word by itself, straight from the definitions.

Each function takes ``columns``: words of one length, with one row for each position. An N is UNKNOWN there,
and is part of no run, motif or stem.
"""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dnacode._model import melting
from dnacode._model.constraints import MIN_HAIRPIN_LOOP, anchored_start
from dnacode._model.words import ALPHABET, IUPAC, Letters, reverse_complement
from dnacode.formats.wordset import UNKNOWN

from .pairs import Side

Counts = NDArray[np.int16]
#: So many letters stay in a core's cache.
BLOCK_LETTERS = 1 << 19
#: A and T are 0 and 3, and C and G are 1 and 2.
_SUM_OF_COMPLEMENTS = 3


def blocks(sides: Sequence[Side]) -> Iterator[tuple[Letters, NDArray[np.uint32]]]:
    """The columns and the rows of a few words at a time."""
    for letters, ids in sides:
        step = BLOCK_LETTERS // letters.shape[1]
        for start in range(0, len(ids), step):
            yield np.ascontiguousarray(letters[start : start + step].T), ids[start : start + step]


def gc_counts(columns: Letters) -> Counts:
    """The number of Gs and Cs."""
    counts: Counts = ((columns == 1) | (columns == 2)).sum(axis=0, dtype=np.int16)
    return counts


def letter_counts(columns: Letters) -> NDArray[np.int64]:
    """For each position, the number of words with A, C, G and T there."""
    return np.array([[np.count_nonzero(column == letter) for letter in range(4)] for column in columns])


def _letter_set(code: str) -> int:
    """The letters that an IUPAC code stands for, as bits: A is 1, C is 2, G is 4 and T is 8."""
    return sum(1 << ALPHABET.index(letter) for letter in IUPAC[code])


def _run_into(flank: str) -> Counts:
    """For A, C, G and T, how many positions in a row from the start of a flank can hold that letter."""
    reaches = np.zeros(UNKNOWN + 1, np.int16)
    for at, letter in enumerate(ALPHABET):
        while reaches[at] < len(flank) and letter in IUPAC[flank[reaches[at]]]:
            reaches[at] += 1
    return reaches


def longest_run(columns: Letters) -> int:
    """The longest run of one letter in any of the words."""
    length = 1
    starts_longer_run = (columns[1:] == columns[:-1]) & (columns[1:] != UNKNOWN)
    while starts_longer_run.any():
        length += 1
        starts_longer_run = starts_longer_run[1:] & starts_longer_run[:-1]
    return length


def longest_runs(columns: Letters, flanks: tuple[str, str] = ("", "")) -> Counts:
    """The longest run of one letter that includes a letter of the word, in any reading of its flanks."""
    left, right = flanks
    run: Counts = 1 + _run_into(left[::-1])[columns[0]]
    longest = run.copy()
    for previous, column in itertools.pairwise(columns):
        run += 1
        np.putmask(run, (column != previous) | (column == UNKNOWN), 1)
        np.maximum(longest, run, out=longest)
    np.maximum(longest, run + _run_into(right)[columns[-1]], out=longest)
    return longest


def holds_motif(columns: Letters, motif: str, flanks: tuple[str, str]) -> NDArray[np.bool_]:
    """Whether the motif, on either strand and in any reading of the flanks, includes a letter of the word."""
    reach, size = len(motif) - 1, columns.shape[1]
    left, right = flanks[0][max(len(flanks[0]) - reach, 0) :], flanks[1][:reach]
    before, after = (np.array([_letter_set(code) for code in flank], np.uint8) for flank in (left, right))
    letter_sets = np.vstack(
        [before[:, None].repeat(size, 1), np.uint8(1) << columns, after[:, None].repeat(size, 1)]
    )
    starts = max(len(letter_sets) - reach, 0)
    found = np.zeros(size, np.bool_)
    for strand in {motif, reverse_complement(motif)}:
        matches = np.ones((starts, size), np.bool_)
        for offset, code in enumerate(strand):
            matches &= (letter_sets[offset : offset + starts] & _letter_set(code)) != 0
        found |= matches.any(axis=0)
    return found


def has_motif_at_end(columns: Letters, motif: str) -> NDArray[np.bool_]:
    """Whether the word starts with a motif such as ^GG, or ends with one such as GG$."""
    start = anchored_start(motif, len(columns))
    found = np.full(columns.shape[1], start is not None)
    if start is not None:
        for column, code in zip(columns[start:], motif.strip("^$"), strict=False):
            found &= np.isin(column, [ALPHABET.index(letter) for letter in IUPAC[code]])
    return found


def outside_alphabet(columns: Letters, alphabet: str) -> NDArray[np.bool_]:
    """Whether the word has a letter that the alphabet lacks."""
    return np.asarray(np.isin(columns, [UNKNOWN, *map(ALPHABET.index, alphabet)], invert=True).any(axis=0))


def longest_stems(columns: Letters) -> Counts:
    """The longest stretch that pairs with a later one, with a loop between them."""
    n, size = columns.shape
    longest = np.zeros(size, np.int16)
    for innermost in (MIN_HAIRPIN_LOOP + 1, MIN_HAIRPIN_LOOP + 2):
        # Row i has the stem whose outer pair is position i and the one `gap` after it.
        stems = np.zeros((n, size), np.uint8)
        for gap in range(innermost, n, 2):
            do_pair = columns[:-gap] + columns[gap:] == _SUM_OF_COMPLEMENTS
            stems = np.where(do_pair, stems[1 : n - gap + 1] + 1, 0)
            np.maximum(longest, stems.max(axis=0), out=longest)
    return longest


def melting_temperatures(columns: Letters, sodium_mm: float, oligo_nm: float) -> NDArray[np.float64]:
    """In degrees Celsius, by the formula in ``_model.melting``. Ns are taken as A, C, G and T in turn."""
    if columns.max() == UNKNOWN:
        in_turn = np.resize(np.arange(len(ALPHABET), dtype=np.uint8), len(columns))
        columns = np.where(columns == UNKNOWN, in_turn[:, None], columns)
    first, last = columns[0], columns[-1]
    enthalpy = melting.START_ENTHALPY + melting.END_ENTHALPIES[first] + melting.END_ENTHALPIES[last]
    entropy = melting.END_ENTROPIES[first] + melting.END_ENTROPIES[last]
    for previous, column in itertools.pairwise(columns):
        steps = previous * np.uint8(len(ALPHABET)) + column
        enthalpy += melting.STEP_ENTHALPIES.take(steps)
        entropy += melting.STEP_ENTROPIES.take(steps)
    entropy += melting.constant_entropy(len(columns), sodium_mm, oligo_nm)
    celsius: NDArray[np.float64] = 1000 * enthalpy / entropy - melting.ZERO_CELSIUS
    return celsius


def _shared_start(blocks_of_words: Sequence[Letters], most: int) -> str:
    first_word = blocks_of_words[0][0]
    count = 0
    while count < most and all((words[:, count] == first_word[count]).all() for words in blocks_of_words):
        count += 1
    return "".join("N" if letter == UNKNOWN else ALPHABET[letter] for letter in first_word[:count])


def shared_flanks(sides: Sequence[Side]) -> tuple[str, str]:
    """The longest start and end that all the words share, apart from each other."""
    shortest = sides[0].letters.shape[1]
    start = _shared_start([side.letters for side in sides], shortest)
    end = _shared_start([side.letters[:, ::-1] for side in sides], shortest - len(start))[::-1]
    return start, end
