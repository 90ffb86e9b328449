"""Holds the bound rules that show that a code of some size exists.

Some build the code, and the others only prove that there is one. Numbered results are those of King (2003).
"""

from dnacode import catalog
from dnacode._constructions.products.product_choice import best_product
from dnacode._lexicodes import best_lexicode
from dnacode._math import counting, unrestricted
from dnacode._math.counting import divide_rounding_up
from dnacode._math.unrestricted import SourcedBound
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode.catalog.entries import LONGEST, Cell

from . import exhaustive_table, own_mirrors
from .problem import BoundRule, Problem, ball_size_limits, exact

#: Up to this length, lexicodes are quick enough to be built for a lower bound.
LONGEST_LEXICODE = 12


def _at_best_gc_content(problem: Problem, rule: BoundRule) -> SourcedBound | None:
    """A code of one GC-content is a code for every range that holds it. The problem must have a range."""
    best = None
    for w in problem.gc_contents:
        bound = rule(problem.at(w))
        if bound is not None and (best is None or bound.value > best.value):
            best = SourcedBound(bound.value, f"{bound.source}, at w = {w}")
    return best


def special_case(problem: Problem) -> SourcedBound | None:
    """The size that the paper gives, for the problem itself or else for one of its GC-contents."""
    size = exact(problem)
    if size is not None or problem.has_one_gc_content:
        return size
    return _at_best_gc_content(problem, exact)


def _shipped_size(problem: Problem, n: int) -> int:
    """The size of the largest shipped code of length n that can be padded to suit a problem."""
    rc = bool(problem.mirrors)
    cells = (Cell(n, each.d, rc, each.low, each.high) for each in problem.before_padding(n))
    return max(map(catalog.shipped().size, cells), default=0)


def catalogue(problem: Problem) -> SourcedBound | None:
    """The size of the shipped code. Proposition 12 turns a code with rc into one with reverse."""
    if len(problem.mirrors) > 1:
        return None
    n = min(problem.n, LONGEST)
    source = "the catalogue's code" if n == problem.n else f"the catalogue's code for n = {n}, padded"
    if problem.reverse:
        source += ", and Proposition 12"
    if problem.reverse and n % 2 == 1:
        # The middle letter adds to the distance from a reverse complement, and not to that from a reverse.
        size = max(_shipped_size(problem._replace(d=problem.d + 1), n), _shipped_size(problem, n - 1))
    else:
        size = _shipped_size(problem, n)
    return SourcedBound(size, source) if size > 0 else None


def exhaustive(problem: Problem) -> SourcedBound | None:
    """The largest code of the exhaustive search that suits the problem, once it is padded.

    The catalogue holds those that it can, so this is only for codes under reverse.
    """
    if not problem.reverse:
        return None
    largest = 0
    for settled, size in exhaustive_table.sizes().items():
        if size <= largest or settled.d < problem.d or not set(problem.mirrors) <= set(settled.mirrors):
            continue
        for shorter in problem.before_padding(settled.n):
            if any(
                each.low <= settled.low and settled.high <= each.high for each in (shorter, shorter.swapped)
            ):
                largest = size
    return SourcedBound(largest, "an exhaustive search") if largest > 0 else None


def one_word(problem: Problem) -> SourcedBound | None:
    """Under both mirrors, no other rule is sure to see that a word exists."""
    if len(problem.mirrors) > 1 and own_mirrors.allows_a_word(problem):
        return SourcedBound(1, "a word that is far from its own images")
    return None


def product(problem: Problem) -> SourcedBound | None:
    """The size of the best product code, with or without a swap of the classes of letters."""
    if problem.n > MAX_PACKED_LENGTH:
        return None
    size = max(best_product(*each).size for each in {problem, problem.swapped})
    return SourcedBound(size, "Theorem 13, with the built-in factors") if size > 0 else None


def lexicode(problem: Problem) -> SourcedBound | None:
    """The size of the best greedy code whose scan starts at the first word."""
    if problem.n > LONGEST_LEXICODE or problem.d < 3:
        return None
    code = best_lexicode(
        problem.n, problem.d, problem.w, rc=problem.rc, reverse=problem.reverse, trials=0, workers=1
    )
    return SourcedBound(code.size, "the best lexicode with no offset")


def _covering_balls(problem: Problem) -> SourcedBound:
    """A codeword rules out the ball around itself, and one around each of its mirror images."""
    _, largest_ball = ball_size_limits(problem, problem.d - 1)
    ruled_out = (1 + len(problem.mirrors)) * largest_ball
    usable = counting.far_from_own_mirrors(problem.n, problem.d, problem.low, problem.high, problem.mirrors)
    source = "Theorem 11" if problem.mirrors else "Theorem 8"
    return SourcedBound(divide_rounding_up(usable, ruled_out), source)


def gilbert(problem: Problem) -> SourcedBound:
    """Theorems 8 and 11: a greedy code grows until its codewords have ruled out every word."""
    as_a_whole = _covering_balls(problem)
    if problem.has_one_gc_content:
        return as_a_whole
    best_part = _at_best_gc_content(problem, _covering_balls)
    if best_part is not None and best_part.value > as_a_whole.value:
        return best_part
    return as_a_whole


def _at_length(source: str, n: int, problem: Problem) -> str:
    return source if n == problem.n else f"{source}, at n = {n} and padded"


def binary(problem: Problem) -> SourcedBound | None:
    """A binary code, spelled in A and T at some positions and in C and G at the rest."""
    if problem.mirrors:
        return None
    bounds = {n: unrestricted.lower(2, n, problem.d) for n in range(problem.n, problem.d - 1, -1)}
    n = max(bounds, key=lambda length: bounds[length].value)
    source = f"Proposition 1, equation (1), and {bounds[n].source}"
    return SourcedBound(bounds[n].value, _at_length(source, n, problem))


def best_translate(problem: Problem) -> SourcedBound | None:
    """The allowed words in a translate of a code with any GC-content.

    A translate is the code with one word added to every codeword. Over all 4**n translates, the mean share of
    allowed words is their share of all words, so some translate has at least that share.
    """
    if problem.mirrors:
        return None
    bounds: list[SourcedBound] = []
    for n in range(problem.n, problem.d - 1, -1):
        bound = unrestricted.lower(4, n, problem.d)
        if bounds and bound.value <= bounds[0].value:
            continue  # even the whole of this code is too small
        allowed_words, all_words = max(each.word_count for each in problem.before_padding(n)), 4**n
        source = f"{bound.source}, for any GC-content"
        if allowed_words < all_words:
            source += ", and its best translate"
        size = divide_rounding_up(bound.value * allowed_words, all_words)
        bounds.append(SourcedBound(size, _at_length(source, n, problem)))
    return max(bounds, key=lambda bound: bound.value)
