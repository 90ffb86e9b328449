"""States the inequalities of Delsarte's linear programme.

Pairs of words are sorted into types, so that all pairs of one type are at the same distance. A scheme lists
the types, and as many functions P_j of the type. Each function is positive semidefinite, so its sum over all
ordered pairs of a code is at least 0: those are the inequalities. Each is 1 on the first type, which is a
word paired with itself, and the first function is constant.
"""

import abc
import functools
from collections.abc import Mapping
from fractions import Fraction
from math import comb, lcm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._math.binary_weights import Integers, krawtchouk
from dnacode._math.counting import choose

#: The numbers that name a type or a function.
Label = tuple[int, ...]
#: A weight for each function. A function that is left out has weight 0.
Weights = Mapping[Label, Fraction]
Floats = NDArray[np.float64]


@functools.cache
def _spherical(n: int, w: int, k: int, i: int) -> Fraction:
    """Q_k(i; n, w), a spherical function of the Johnson scheme, which is the w-subsets of n positions."""
    eberlein = sum(
        (-1) ** j * comb(k, j) * choose(w - k, i - j) * choose(n - w - k, i - j) for j in range(i + 1)
    )
    return Fraction(eberlein, comb(w, i) * comb(n - w, i))


class Scheme(abc.ABC):
    """The types of the pairs in a set of words, and the functions on them."""

    functions: list[Label]
    types: list[Label]
    #: For each type, the distance between its two words.
    distances: list[int]
    #: For each type, the number of words that make a pair of that type with a given word.
    valencies: list[int]

    @abc.abstractmethod
    def evaluate(self, weights: Weights) -> list[Fraction]:
        """The weighted sum of the functions at each type, exactly."""

    @abc.abstractmethod
    def matrix(self) -> Floats:
        """The value of function j at type t, as a float at [j, t]."""


class AnyContent(Scheme):
    """All 4**n words. A type is a distance, and the functions are Krawtchouk polynomials."""

    def __init__(self, n: int) -> None:
        self.distances = list(range(n + 1))
        self.types = [(distance,) for distance in self.distances]
        self.functions = self.types
        self._table = krawtchouk(4, n)
        self.valencies = list(self._table[:, 0])

    def evaluate(self, weights: Weights) -> list[Fraction]:
        # Function r is row r of the table, divided by the row's first entry. That entry is a valency.
        factors = [
            Fraction(weights.get(function, 0), valency)
            for function, valency in zip(self.functions, self.valencies, strict=True)
        ]
        denominator = lcm(*(factor.denominator for factor in factors))
        numerators = np.array([int(factor * denominator) for factor in factors], object)
        return [Fraction(total, denominator) for total in numerators @ self._table]

    def matrix(self) -> Floats:
        return np.asarray(self._table / self._table[:, :1], np.float64)


class _Coefficients(NamedTuple):
    """A fraction for each function. They share one denominator, since sums of integers are quicker."""

    numerators: Integers
    denominator: int


class FixedContent(Scheme):
    """The words with GC-content w, which have v = n - w letters A or T.

    In a pair of type (i, a, b), i positions are GC in the first word and AT in the second. There are a
    mismatches among the positions that are GC in both, and b among those that are AT in both. The value of
    function (r, s, k) at that type is

        K_r(a; w - i) / C(w, r)  *  K_s(b; v - i) / C(v, s)  *  Q_k(i; n - r - s, w - r).

    The types with one value of i are a block.
    """

    def __init__(self, n: int, w: int) -> None:
        v = n - w
        self._w, self._v = w, v
        self.types = []
        for i in range(min(w, v) + 1):
            self.types += [(i, a, b) for a in range(w - i + 1) for b in range(v - i + 1)]
        self.functions = [(r, s, k) for k, r, s in self.types]
        self.distances = [2 * i + a + b for i, a, b in self.types]
        self.valencies = [
            comb(w, i) * comb(v, i) * 4**i * comb(w - i, a) * comb(v - i, b) for i, a, b in self.types
        ]

    def _coefficients_of_block(self, i: int) -> _Coefficients:
        """For each function, the part of its value that is the same throughout a block: all but the Ks."""
        w, v = self._w, self._v
        fractions = []
        for r, s, k in self.functions:
            is_defined = i <= min(w - r, v - s)
            spherical = _spherical(w + v - r - s, w - r, k, i) if is_defined else 0
            fractions.append((spherical.numerator, spherical.denominator * comb(w, r) * comb(v, s)))
        common = lcm(*(denominator for _, denominator in fractions))
        numerators = [numerator * (common // denominator) for numerator, denominator in fractions]
        return _Coefficients(np.array(numerators, object), common)

    @functools.cached_property
    def _coefficients(self) -> list[_Coefficients]:
        return [self._coefficients_of_block(i) for i in range(min(self._w, self._v) + 1)]

    def evaluate(self, weights: Weights) -> list[Fraction]:
        w, v = self._w, self._v
        denominator = lcm(*(weight.denominator for weight in weights.values()))
        numerators = np.array(
            [int(weights.get(function, 0) * denominator) for function in self.functions], object
        )
        r, s, _ = np.array(self.functions).T
        values: list[Fraction] = []
        for i, coefficients in enumerate(self._coefficients):
            # First sum over k for each (r, s). Two products of matrices then sum over r and over s.
            by_r_and_s = np.zeros((w + 1, v + 1), object)
            np.add.at(by_r_and_s, (r, s), numerators * coefficients.numerators)
            block = krawtchouk(2, w - i).T @ by_r_and_s[: w - i + 1, : v - i + 1] @ krawtchouk(2, v - i)
            block_denominator = denominator * coefficients.denominator
            values += [Fraction(total, block_denominator) for total in block.ravel()]
        return values

    def matrix(self) -> Floats:
        r, s, _ = np.array(self.functions).T
        blocks = []
        for i, coefficients in enumerate(self._coefficients):
            shared = (coefficients.numerators / coefficients.denominator).astype(float)
            # Where r or s is past the end of its table the coefficient is 0, so any row will do.
            gc_factors = krawtchouk(2, self._w - i).astype(float).take(r, axis=0, mode="clip")
            at_factors = krawtchouk(2, self._v - i).astype(float).take(s, axis=0, mode="clip")
            block = np.einsum("j,ja,jb->jab", shared, gc_factors, at_factors)
            blocks.append(block.reshape(len(self.functions), -1))
        return np.hstack(blocks)


@functools.lru_cache(maxsize=64)
def scheme_of(n: int, w: int | None) -> Scheme:
    """The scheme of the words with GC-content w, or with any if w is None."""
    return AnyContent(n) if w is None else FixedContent(n, w)
