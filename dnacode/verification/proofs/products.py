"""Checks the distances and the GC-content of a product code on its two factors, without listing it."""

import numpy as np

from dnacode._constructions.coset_distance import has_distance
from dnacode._constructions.cosets import Coset
from dnacode._constructions.products.digit_words import mirrored, support
from dnacode._constructions.products.factor_recipes import build
from dnacode._constructions.products.factors import (
    MAX_LISTED,
    BinaryCoset,
    Factor,
    ListedFactor,
    PaddedFactor,
    WeightSubset,
)
from dnacode._model import words
from dnacode._model.constraints import Constraints, mirrors_of
from dnacode._model.metrics import Metric
from dnacode._model.planes import to_planes
from dnacode._runtime.progress import silent
from dnacode.code import Recipe
from dnacode.verification.pairs import PairSearch, Side


def _coset_is_apart(coset: BinaryCoset, d: int, mirror: str | None) -> bool:
    """Prove the distance of a coset from its basis.

    With a mirror, the coset and its image must be two different cosets within one code of distance d.
    """
    rows = np.array(coset.basis, np.uint64)
    if mirror:
        rows = np.concatenate([rows, words.reverses(rows, coset.n)])
        shift = np.array([coset.shift], np.uint64)
        step_to_image = shift ^ mirrored(shift, coset.n, 2, mirror)
        if int(step_to_image[0]) in BinaryCoset(coset.n, rows.tolist()):
            return False
        rows = np.concatenate([rows, step_to_image])
    # A packed binary word is also a DNA word over A and C, so the proof for additive codes serves.
    return has_distance(Coset(coset.n, tuple(to_planes(rows).tolist())), d)


def _listed_words_are_apart(factor: Factor, q: int, d: int, mirror: str | None) -> bool:
    """Compare every pair of a factor's words and their images."""
    packed = factor.listed()
    if mirror:
        packed = np.concatenate([packed, mirrored(packed, factor.n, q, mirror)])
    if len(packed) < 2:
        return True
    search = PairSearch(Metric.HAMMING, 0, silent)
    search.within_lengths([Side(words.unpack(packed, factor.n), np.arange(len(packed), dtype=np.uint32))])
    return (search.least or 0) >= d


def _is_apart(factor: Factor, q: int, d: int, mirror: str | None = None) -> bool:
    """Whether a factor over q digits is shown to have its words d from each other, and from all images."""
    if factor.size <= MAX_LISTED:
        return _listed_words_are_apart(factor, q, d, mirror)
    if isinstance(factor, PaddedFactor):
        padding_is_central = factor.inner.n % 2 == 0
        if mirror and not padding_is_central:
            return False
        return _is_apart(factor.inner, q, d, mirror)
    if isinstance(factor, WeightSubset):
        return _coset_is_apart(factor.coset, d, mirror)
    if isinstance(factor, BinaryCoset):
        return _coset_is_apart(factor, d, mirror)
    return False


def _is_apart_or_aligned(x: Factor, d: int, mirror: str) -> bool:
    """Whether each mirror image is d from each ternary word, or has its zeros in the same places."""
    packed = x.listed()
    images = mirrored(packed, x.n, 3, mirror)
    image_supports = support(images)
    for word, word_support in zip(packed, support(packed), strict=True):
        is_far = words.distances(images, word) >= d
        is_aligned = image_supports == word_support
        if not (is_far | is_aligned).all():
            return False
    return True


def _odot_keeps_mirror(x: Factor, y: Factor, d: int, mirror: str) -> bool:
    # Here x marks the GC positions, which complementing does not move.
    return _is_apart(x, 2, d, "reverse") or _is_apart(y, 2, d, mirror)


def _oslash_keeps_mirror(x: Factor, y: Factor, d: int, mirror: str) -> bool:
    if _is_apart(x, 3, d, mirror):
        return True
    # The digits of y line up only where the zeros of x do.
    return _is_apart(y, 2, d, mirror) and _is_apart_or_aligned(x, d, mirror)


def _first_word(factor: Factor) -> words.Packed:
    return factor.take(np.zeros(1, np.int64))


def _greatest_digit(factor: Factor) -> int:
    if isinstance(factor, ListedFactor):
        return int(words.unpack(factor.listed(), factor.n).max(initial=0))
    if isinstance(factor, PaddedFactor):
        with_padding = int(words.unpack(_first_word(factor), factor.n).max())
        return max(with_padding, _greatest_digit(factor.inner))
    return 1


def _weight_range(factor: Factor) -> tuple[int, int]:
    """No word of the factor has fewer digits other than 0, or more."""
    if isinstance(factor, ListedFactor):
        weights = np.bitwise_count(support(factor.listed()))
        return int(weights.min(initial=factor.n)), int(weights.max(initial=0))
    if isinstance(factor, WeightSubset):
        return factor.weights[0], factor.weights[-1]
    if isinstance(factor, PaddedFactor):
        low, high = _weight_range(factor.inner)
        padded, bare = (int(support(_first_word(each))[0]).bit_count() for each in (factor, factor.inner))
        return low + padded - bare, high + padded - bare
    return 0, factor.n


def gc_range(recipe: Recipe) -> tuple[int, int]:
    """The least and the greatest GC-content that a word of an ``odot`` or ``oslash`` product can have."""
    x = build(recipe["x"])
    low, high = _weight_range(x)
    if recipe["operation"] == "oslash" and low != high:
        raise ValueError("the first factor of an oslash product must have constant weight")
    return (x.n - high, x.n - low) if recipe.get("swap") else (low, high)


def factors_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """Which condition of Theorem 13 the factors of an ``odot`` or ``oslash`` product break, if any."""
    x, y = build(recipe["x"]), build(recipe["y"])
    d = claims.least_d
    if recipe["operation"] == "oslash":
        q, keeps_mirror = 3, _oslash_keeps_mirror
    else:
        q, keeps_mirror = 2, _odot_keeps_mirror

    if _greatest_digit(x) >= q or _greatest_digit(y) >= 2:
        return "a factor has a digit that its alphabet lacks"
    if not (_is_apart(x, q, d) and _is_apart(y, 2, d)):
        return f"a factor has words less than d = {d} apart"
    for mirror in mirrors_of(claims.rc, claims.reverse):
        if not keeps_mirror(x, y, d, mirror):
            return f"neither factor keeps distance {d} from its mirror images under {mirror}"
    return None
