"""Turns a limit on the melting temperature into a sum over a word's letters, and finds the range in reach.

A word melts above a temperature T just if the free energy of its duplex at T, H - T S, is negative. That is a
sum over the word's ends and its neighbouring letters, so a prefix's best completion is found by dynamic
programming.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._model import melting
from dnacode._model.constraints import Constraints
from dnacode._model.words import ALPHABET

#: The sieve adds whole numbers of this part of a cal/mol, and keeps this far inside a limit, so that no
#: rounding lets a word through. The margin is less than a millionth of a degree.
_UNITS_PER_CALORIE, _MARGIN_IN_UNITS = 10**7, 100
#: Each step halves the range in which an extreme temperature is known to lie, which starts as this.
_COLDEST, _HOTTEST, _STEPS = -1000.0, 1000.0, 28


class Energy(NamedTuple):
    """A word's free energy in cal/mol, as a sum."""

    constant: float
    of_end: NDArray[np.float64]
    of_step: NDArray[np.float64]

    @classmethod
    def at(cls, celsius: float, claims: Constraints) -> "Energy":
        kelvin = celsius + melting.ZERO_CELSIUS
        entropy = melting.constant_entropy(claims.n, claims.sodium_mm, claims.oligo_nm)
        return cls(
            1000 * melting.START_ENTHALPY - kelvin * entropy,
            1000 * melting.END_ENTHALPIES - kelvin * melting.END_ENTROPIES,
            1000 * melting.STEP_ENTHALPIES - kelvin * melting.STEP_ENTROPIES,
        )

    def negated(self) -> "Energy":
        return Energy(-self.constant, -self.of_end, -self.of_step)


def limited_sums(claims: Constraints) -> list[tuple[int, list[int], list[int]]]:
    """The sums that the sieve holds to 0 or less: each is a constant, 4 terms for an end, 16 for a step."""
    if claims.tm is None:
        return []
    low, high = claims.tm
    return [
        (
            round(energy.constant * _UNITS_PER_CALORIE) + _MARGIN_IN_UNITS,
            [round(term * _UNITS_PER_CALORIE) for term in energy.of_end.tolist()],
            [round(term * _UNITS_PER_CALORIE) for term in energy.of_step.ravel().tolist()],
        )
        for energy in (Energy.at(low, claims), Energy.at(high, claims).negated())
    ]


def _least(energy: Energy, claims: Constraints) -> float:
    """The least sum of a word with the right GC-content, runs and alphabet. Infinite if there is none."""
    n, (low, high) = claims.n, claims.gc_range
    letters = [ALPHABET.index(letter) for letter in claims.alphabet]
    added_gc = [0, 1, 1, 0]
    # By the last letter, the length of its run less one, and the GC-content so far.
    least = np.full((len(ALPHABET), min(claims.max_run or n, n), n + 2), np.inf)
    for letter in letters:
        least[letter, 0, added_gc[letter]] = energy.constant + energy.of_end[letter]
    for _ in range(n - 1):
        longer, of_any_run = np.full_like(least, np.inf), least.min(axis=1)
        for letter in letters:
            after_others = of_any_run + energy.of_step[:, letter, None]
            after_others[letter] = np.inf
            target = longer[letter, :, added_gc[letter] : added_gc[letter] + n + 1]
            target[0] = after_others.min(axis=0)[: n + 1]
            target[1:] = least[letter, :-1, : n + 1] + energy.of_step[letter, letter]
        least = longer
    return float((least[:, :, low : high + 1] + energy.of_end[:, None, None]).min())


def is_out_of_reach(claims: Constraints) -> bool:
    """Whether all words with the right GC-content, runs and alphabet melt below the range, or all above."""
    if claims.tm is None:
        return False
    low, high = claims.tm
    return _least(Energy.at(low, claims), claims) > 0 or _least(Energy.at(high, claims).negated(), claims) > 0


@functools.lru_cache(maxsize=64)
def range_in_reach(claims: Constraints) -> tuple[float, float] | None:
    """The least and the greatest melting temperature of those words, if there are any."""
    if _least(Energy.at(0, claims), claims) == np.inf:
        return None
    ends = []
    for is_greatest in (False, True):
        below, above = _COLDEST, _HOTTEST
        for _ in range(_STEPS):
            middle = (below + above) / 2
            energy = Energy.at(middle, claims)
            end_is_above = _least(energy, claims) < 0 if is_greatest else _least(energy.negated(), claims) > 0
            below, above = (middle, above) if end_is_above else (below, middle)
        ends.append(above if is_greatest else below)
    return ends[0], ends[1]
