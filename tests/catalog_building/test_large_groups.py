"""Groups that are borrowed from other cells, and the search under them."""

import random

import pytest
from catalog_building.group_library import GroupLibrary, LentGroup, with_length
from catalog_building.large_groups import best_under_large_groups

from dnacode import rebuild, verify
from dnacode._constructions.orbit_codes import orbit_recipe, parse_generators, spell_generators
from dnacode._model.cell import Cell
from dnacode._runtime.work import MILLISECOND
from dnacode.catalog.tables import Catalog

pytestmark = pytest.mark.slow

#: It rotates the first five positions, and complements the last.
ROTATION = "1ACGT 2ACGT 3ACGT 4ACGT 0ACGT 5TGCA"
GROUP = LentGroup(6, parse_generators([ROTATION], 6), 10)


def library_of(generator):
    library = GroupLibrary(Catalog())
    library.add(orbit_recipe(parse_generators([generator], 6), [], Cell.any_gc(6, 3, False).free.claims))
    return library


def test_a_group_is_fitted_to_other_lengths_block_by_block():
    def orders(n):
        groups = [with_length(GROUP, n, random.Random(seed)) for seed in range(30)]
        return {group and group.order for group in groups}

    assert orders(6) == orders(7) == {10}
    assert orders(5) == {5}
    assert orders(4) == {None}  # five positions are too many, and one is too few
    assert orders(11) == {10, None}
    shorter = with_length(GROUP, 5, random.Random(0))
    assert rebuild(
        {
            "construction": "orbits",
            "claims": {"n": 5},
            "generators": spell_generators(shorter.generators, 5),
            "words": ["CAAAA"],
        }
    )[:] == ["AAAAC", "AAACA", "AACAA", "ACAAA", "CAAAA"]


def test_the_library_lends_only_groups_that_keep_gc_content_and_have_a_wanted_order():
    def lent(generator, orders):
        library = library_of(generator)
        return {library.draw(6, orders, random.Random(seed)) for seed in range(20)} - {None}

    assert lent(ROTATION, range(1, 100)) == {GROUP}
    assert lent(ROTATION, range(11, 100)) == set()
    assert lent(ROTATION.replace("5TGCA", "5CATG"), range(1, 100)) == set()


@pytest.mark.parametrize("rc", [False, True])
@pytest.mark.parametrize("n", [5, 6, 7, 8])
def test_codes_under_borrowed_groups_keep_their_claims(n, rc):
    cell = Cell.any_gc(n, 4, rc).within(2, 2)
    found = best_under_large_groups(cell, 10, library_of(ROTATION), 10 * MILLISECOND, random.Random(n))
    code = rebuild(found.recipe)
    assert code.size == found.size > 1
    assert verify(list(code), d=4, w=2, rc=rc).ok
