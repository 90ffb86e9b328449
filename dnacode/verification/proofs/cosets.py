"""Proves the distances of a coset's slice, and of the parts of a coset that have some centres."""

import dataclasses
import itertools

from dnacode._constructions import centred_codes
from dnacode._constructions.coset_distance import has_distance, minimum_distance
from dnacode._constructions.cosets import Coset
from dnacode._model import planes
from dnacode._model.constraints import Constraints
from dnacode.code import Recipe


def coset_fault(coset: Coset, claims: Constraints) -> str | None:
    """Why the slice of a coset would break its claims, or None if it keeps them."""
    if claims.rc and not coset.equals_its_reverse_complement():
        return "the coset is not its own reverse complement"
    if not has_distance(coset, claims.least_d):
        return f"the code has minimum distance {minimum_distance(coset)}, less than d = {claims.d}"
    return None


def centred_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """Why the words of a recipe would break the claims of d and rc, or None if they keep them."""
    centred, centres = centred_codes.parse(recipe)
    if claims.rc:
        if not set(centres) <= centred.images.keys():
            return "outside its centres, the coset is not its own reverse complement"
        for a, b in itertools.product(centres, repeat=2):
            if not centred_codes.go_together(a, b, centred.images[b], centred.centre_length):
                first, second = planes.spell([a, b], centred.centre_length)
                return f"the centre {first} is too near to the reverse complement of {second}"
    return coset_fault(centred.coset, dataclasses.replace(claims, rc=False))
