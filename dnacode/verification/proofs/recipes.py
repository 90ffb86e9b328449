"""Chooses the proof for a recipe, and proves its GC-content."""

import dataclasses

from dnacode._constructions import coset_codes
from dnacode._model.constraints import Constraints
from dnacode.code import Recipe
from dnacode.recipes import reading

from .cosets import centred_fault, coset_fault
from .derived import parent_claims
from .products import factors_fault, gc_range


def _gc_fault(found: tuple[int, int], claims: Constraints) -> str | None:
    low, high = claims.gc_range
    if low <= found[0] and found[1] <= high:
        return None
    return f"the construction allows GC-contents from {found[0]} to {found[1]}"


def _slice_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """The recipe's own claims say which words of the coset are kept."""
    kept = Constraints(**recipe["claims"])
    if claims.reverse:
        return "a coset is not built to keep its distance from reverses"
    if recipe["construction"] == "centred":
        return _gc_fault(kept.gc_range, claims) or centred_fault(recipe, claims)
    if claims.rc and not kept.rc:
        return "the code was not built to keep its distance from reverse complements"
    if kept.rc and not claims.rc:
        claims = dataclasses.replace(claims, rc=True)  # its words are counted in pairs all the same
    return _gc_fault(kept.gc_range, claims) or coset_fault(coset_codes.coset_of(recipe), claims)


def _product_fault(recipe: Recipe, claims: Constraints) -> str | None:
    if recipe["operation"] != "reverse_to_rc":
        gc_fault = _gc_fault(gc_range(recipe), claims)
        return gc_fault or factors_fault(recipe, claims)
    if claims.reverse:
        return "the code was not built to keep its distance from reverses"
    # Proposition 12: for odd n, a reverse complement may come one nearer than the reverse was.
    d = claims.least_d
    inner_d = min(d + claims.n % 2, claims.n) if claims.rc else d
    return _product_fault(recipe["code"], Constraints(claims.n, inner_d, claims.w, reverse=claims.rc))


def structure_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """Why a recipe that ``has_structure`` does not prove the claims of d, w, rc and reverse, if so."""
    if not claims.metric.is_as_hamming(claims.least_d):
        return f"a structure proves no {claims.metric} distance"
    with reading(recipe):
        if recipe["construction"] == "derived":
            needed = parent_claims(recipe["steps"], claims)
            return needed if isinstance(needed, str) else structure_fault(recipe["parent"], needed)
        if recipe["construction"] in ("coset", "centred"):
            return _slice_fault(recipe, claims)
        return _product_fault(recipe, claims)
