"""Measures the distance between two words."""

import operator

from dnacode._extensions.pairs import edit_distance
from dnacode._model.metrics import Metric
from dnacode._model.words import MAX_LENGTH, from_text
from dnacode.errors import LimitError


def _checked_letters(name: str, word: str) -> bytes:
    """The letters of the argument with that name, as bytes from 0 to 3."""
    if isinstance(word, str) and len(word) > MAX_LENGTH:
        raise LimitError(f"{name} must have at most {MAX_LENGTH} letters, got {len(word):,}")
    return from_text([word], what=name).tobytes()


def distance(a: str, b: str, *, metric: str = "hamming") -> int:
    """The distance between two words.

    Parameters
    ----------
    a : str
        A word of up to 256 letters A, C, G and T.
    b : str
        The other word. Its length may differ.
    metric : {"hamming", "levenshtein", "seqlev"}
        How distance is measured. "hamming" counts mismatches over the length of the shorter word, as a
        sequencer reads two indexes of different lengths. "levenshtein" counts substitutions, insertions and
        deletions. "seqlev" counts them too, but what runs past the end of either word is free: it is the
        least entry in the last row and column of the Levenshtein table.

    Returns
    -------
    int
        The number of errors that turn one word into the other.

    Raises
    ------
    ParameterError
        If a word is not a string of A, C, G and T, or the metric is unknown.
    LimitError
        If a word has over 256 letters.

    Examples
    --------
    >>> [distance("ACGTAC", "CGTACG", metric=name) for name in ("hamming", "levenshtein", "seqlev")]
    [6, 2, 1]
    """
    first = _checked_letters("a", a)
    second = _checked_letters("b", b)
    if Metric.named(metric) == Metric.HAMMING:
        mismatches = map(operator.ne, first, second)  # this stops at the end of the shorter word
        return sum(mismatches)
    has_open_end = metric == Metric.SEQLEV
    return edit_distance(first, second, has_open_end)
