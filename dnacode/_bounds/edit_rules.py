"""Holds the bound rules that show that a code of some size exists under an edit metric.

No edit distance is above the Hamming distance, so the upper bounds for that hold as they are.
"""

import functools
import math
from collections.abc import Callable, Mapping

from dnacode import catalog
from dnacode._constructions.lexicodes import start_scan
from dnacode._math.counting import divide_rounding_up
from dnacode._math.unrestricted import SourcedBound
from dnacode._model.constraints import Constraints
from dnacode._model.words import ALPHABET, MAX_PACKED_LENGTH
from dnacode._runtime.work import MILLISECOND
from dnacode.catalog.entries import LONGEST_UNDER_EDITS, Cell
from dnacode.orders import Order

from .problem import Problem

#: A lexicode is scanned for this long, and for no more words than this.
_WORK_OF_SCAN, _MOST_WORDS_OF_SCAN = 200 * MILLISECOND, 1 << 22


def catalogue(problem: Problem, metric: str) -> SourcedBound | None:
    """The same letters in front of two words change no edit distance, but they do move the mirror images."""
    n = min(problem.n, LONGEST_UNDER_EDITS)
    if problem.reverse or (problem.rc and n < problem.n):
        return None
    cells = (Cell(n, each.d, each.rc, each.low, each.high, metric) for each in problem.before_padding(n))
    size = max(map(catalog.shipped().size, cells), default=0)
    source = "the catalogue's code" if n == problem.n else f"the catalogue's code for n = {n}, padded"
    return SourcedBound(size, source) if size > 0 else None


def lexicode(problem: Problem, metric: str) -> SourcedBound | None:
    if problem.n > MAX_PACKED_LENGTH:
        return None
    claims = Constraints(problem.n, problem.d, problem.w, problem.rc, problem.reverse, metric)
    scan = start_scan(claims, Order(problem.n, ALPHABET, 0))
    is_whole = scan.run(_MOST_WORDS_OF_SCAN, _WORK_OF_SCAN, None) and scan.size < _MOST_WORDS_OF_SCAN
    return SourcedBound(scan.size, "the lexicode" if is_whole else "the first words of the lexicode")


def most_words_near(n: int, radius: int, metric: str) -> int:
    """At most so many words of length n are within a radius of one word. Many are counted more than once.

    Such a word is made by deletions, then substitutions, then insertions. Under seqlev, letters may also be
    cut from the end of the first word, or added to the end of the second, at no cost.
    """

    @functools.cache
    def changed(length: int, most: int) -> int:
        """The words within so many substitutions of one word. Levenshtein (1974) showed that as many words
        of that length are made by just so many insertions into any one word."""
        fewer = changed(length, most - 1) if most else 0
        other_letters: int = 3**most
        return fewer + math.comb(length, most) * other_letters

    total = 0
    for deleted in range(radius + 1):
        for inserted in range(radius - deleted + 1):
            if metric == "levenshtein" and inserted != deleted:
                continue
            cut, added = max(inserted - deleted, 0), max(deleted - inserted, 0)
            kept = n - cut - deleted
            by_substitutions = changed(kept, radius - deleted - inserted)
            by_insertions = changed(kept + inserted, inserted)
            total += math.comb(n - cut, deleted) * by_substitutions * by_insertions * 4**added
    return total


def gilbert(problem: Problem, metric: str) -> SourcedBound:
    """A greedy code grows until its codewords have ruled out every word."""
    if problem.mirrors:  # no formula counts the words that are far from their own images
        return SourcedBound(0, "the code with no words")
    size = divide_rounding_up(problem.word_count, most_words_near(problem.n, problem.d - 1, metric))
    return SourcedBound(size, "Gilbert's argument, with a bound on the size of a ball")


#: As ``rules.LOWER``. Each also takes the metric.
LOWER: Mapping[str, Callable[[Problem, str], SourcedBound | None]] = {
    "catalogue": catalogue,
    "lexicode": functools.lru_cache(maxsize=1024)(lexicode),
    "gilbert": gilbert,
}
