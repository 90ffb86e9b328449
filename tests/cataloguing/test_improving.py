"""The ways in which a catalogue's gain is found and passed on."""

from pathlib import Path

from dnacode import linear, rebuild, verify
from dnacode._constructions.orbit_codes import listing_recipe
from dnacode._model.cell import Cell
from dnacode._model.words import from_text, pack
from dnacode._runtime.work import MILLISECOND
from dnacode.cataloguing.improving import lend_group
from dnacode.cataloguing.upkeep import Keeper, entry_fault
from dnacode.code import constraints_of
from dnacode.searching import symmetry
from dnacode.searching.tasks import Task


def test_a_lent_group_gives_sound_codes_to_the_cells_around():
    cell, neighbour = Cell.any_gc(7, 5, True).within(3, 3), Cell.any_gc(7, 5, False).within(2, 2)
    explored = (
        symmetry.explore(Task("explore", cell.claims, seed, 5 * MILLISECOND, 8, 8)) for seed in range(9)
    )
    found = next(each for each in explored if each.group_order >= 4)
    with Keeper(Path("codes.jsonl")) as keeper:
        keeper.offer(rebuild(listing_recipe(pack(from_text(["CCAAAAA", "AACCTTT"])), neighbour.claims)))
        lend_group(keeper, cell, found, seed=0)
    assert keeper.catalog.size(neighbour) > 2
    assert [entry_fault(entry) for entry in keeper.catalog] == [None] * len(list(keeper.catalog))


def test_a_coset_gains_under_its_translations():
    code = linear.linear_code(["1000110", "0100101", "0010011", "0001111"], w=3)
    task = Task("polish", constraints_of(code), 0, 20 * MILLISECOND, code.size, code.size)
    found = symmetry.polish_large_code(task, code)
    larger = rebuild(found.recipe)
    assert found.group_order > 1 and larger.size == found.size > code.size and verify(larger).ok
