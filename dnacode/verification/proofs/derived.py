"""Finds what a parent must be proved to have, so that a code derived from it keeps its claims."""

import dataclasses
from collections.abc import Sequence

from dnacode._constructions.derived import Step
from dnacode._model.constraints import Constraints


def _without_added_letter(claims: Constraints, is_gc: bool, is_in_middle: bool) -> Constraints | str:
    if (claims.rc or claims.reverse) and not is_in_middle:
        return "a letter is added away from the middle, so the positions face other opposites"
    n, (low, high) = claims.n - 1, claims.gc_range
    if is_gc:
        low, high = low - 1, high - 1
    if high < 0 or low > n:
        return "the added letter leaves no word with the GC-content claimed"
    if (claims.least_d) > n:
        return f"the words were made from words of {n} letters, fewer than d = {claims.d}"
    return dataclasses.replace(claims, n=n, w=(max(low, 0), min(high, n)))


def _claims_before(step: Step, claims: Constraints) -> Constraints | str:
    n, (low, high) = claims.n, claims.gc_range
    match step:
        case ["with_rc"]:
            if claims.rc or claims.reverse:
                return "the code holds reverse complements, and does not keep its distance from mirror images"
            return dataclasses.replace(claims, rc=True)
        case ["swap_classes"]:
            return dataclasses.replace(claims, w=(n - high, n - low))
        case ["insert", int(position), "A" | "C" | "G" | "T" as letter]:
            return _without_added_letter(claims, letter in "CG", is_in_middle=(2 * position + 1 == n))
        case ["widen_middle", "AT" | "CG" as pair]:
            return _without_added_letter(claims, pair == "CG", is_in_middle=(n % 2 == 0))
    return f"nothing is proved of the step {step!r:.60}"


def parent_claims(steps: Sequence[Step], claims: Constraints) -> Constraints | str:
    """Claims of a parent from which those of the derived code follow, or else why there are none."""
    for step in reversed(steps):
        before = _claims_before(step, claims)
        if isinstance(before, str):
            return before
        claims = before
    return claims
