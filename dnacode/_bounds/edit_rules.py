"""Holds the bound rules that show that a code of some size exists under an edit metric.

No edit distance is above the Hamming distance, so the upper bounds for that hold as they are.
"""

import functools
import math
from collections.abc import Callable, Mapping

from dnacode import catalog
from dnacode._extensions.pairs import edit_distance
from dnacode._math.counting import Mirrors, divide_rounding_up
from dnacode._math.unrestricted import SourcedBound
from dnacode._model.words import from_text, reverse_complement
from dnacode.catalog.entries import LONGEST_UNDER_EDITS, Cell

from . import edit_table
from .problem import Problem


def catalogue(problem: Problem, metric: str) -> SourcedBound | None:
    """The same letters in front of two words change no edit distance.

    With rc they need partners at the end.
    """
    if problem.reverse:
        return None
    n = min(problem.n, LONGEST_UNDER_EDITS)
    if problem.rc:
        n -= (problem.n - n) % 2
    shorter = problem.before_padding(n, letters_at_once=2 if problem.rc else 1)
    cells = (Cell(n, each.d, each.rc, each.low, each.high, metric) for each in shorter)
    size = max(map(catalog.shipped().size, cells), default=0)
    source = "the catalogue's code" if n == problem.n else f"the catalogue's code for n = {n}, padded"
    return SourcedBound(size, source) if size > 0 else None


def lexicode(problem: Problem, metric: str) -> SourcedBound | None:
    rows = edit_table.shipped()
    sizes = edit_table.sizes_for(rows, problem, metric)
    if not sizes.any():
        return None
    row = rows[sizes.argmax()]
    source = f"the first {row['size']:,} words of a lexicode for n = {row['n']}, d = {row['d']}"
    if row["n"] < problem.n:
        source += ", padded"
    if sizes.max() > row["size"]:
        source += ", doubled by Theorem 7"
    return SourcedBound(int(sizes.max()), source)


@functools.cache
def _distance_from_reverse(n: int, w: int, mirrors: Mirrors, metric: str) -> int:
    """Some word with so many Gs and Cs is at least so far from its images, of which one is its reverse."""
    if not 0 <= w <= n or n == 0:
        return 0
    # Each half has letters that the other lacks, and the second half has the odd one of each class.
    at, gc = n - w, w
    words = [
        "A" * (at // 2) + "C" * (gc // 2) + "T" * (at - at // 2) + "G" * (gc - gc // 2),
        "A" * (at // 2) + "C" * (gc // 2) + "G" * (gc - gc // 2) + "T" * (at - at // 2),
        "A" * at + "C" * gc,
    ]
    distances = []
    for word in words:
        images = [word[::-1], reverse_complement(word)][: len(mirrors)]
        own, *others = (row.tobytes() for row in from_text([word, *images]))
        distances.append(min(edit_distance(own, other, metric == "seqlev") for other in others))
    if len(mirrors) == 1:  # a shorter word may have a letter added at each end
        distances += [_distance_from_reverse(n - 2, shorter, mirrors, metric) for shorter in (w, w - 2)]
    return max(distances)


def few_words(problem: Problem, metric: str) -> SourcedBound | None:
    """A word of As and Cs has no letter in common with its reverse complement."""
    if not problem.mirrors:
        return SourcedBound(2, "two words with no letter in common")
    if problem.reverse:
        gc_contents = {*problem.gc_contents, *problem.swapped.gc_contents}
        if all(
            _distance_from_reverse(problem.n, w, problem.mirrors, metric) < problem.d for w in gc_contents
        ):
            return None
    return SourcedBound(1, "a word that is far from its own images")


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
    if problem.mirrors:
        return _between_fixed_ends(problem, metric)
    size = divide_rounding_up(problem.word_count, most_words_near(problem.n, problem.d - 1, metric))
    return SourcedBound(size, "Gilbert's argument, with a bound on the size of a ball")


def _between_fixed_ends(problem: Problem, metric: str) -> SourcedBound:
    """Two words are d apart if the first d letters of one have none in common with those of the other.

    With rc, let every word start and end with d As and Cs; under reverse, let it end with Ts and Gs instead.
    For both at once it starts with As and ends with Cs.
    """
    n, d = problem.n - 2 * problem.d, problem.d
    middles = list(problem._replace(mirrors=()).before_padding(n)) if n >= d else []
    if len(problem.mirrors) > 1:
        middles = [
            each
            for each in middles
            if (each.low, each.high) == (max(problem.low - d, 0), min(problem.high - d, n))
        ]
    if not middles:
        return SourcedBound(0, "the code with no words")
    size = gilbert(max(middles, key=lambda middle: middle.word_count), metric).value
    return SourcedBound(size, f"Gilbert's argument for n = {n}, between fixed ends")


#: As ``rules.LOWER``. Each also takes the metric.
LOWER: Mapping[str, Callable[[Problem, str], SourcedBound | None]] = {
    "catalogue": catalogue,
    "lexicode": lexicode,
    "gilbert": gilbert,
    "few_words": few_words,
}
