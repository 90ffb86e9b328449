"""Finds the columns that may part a table's rows into groups, though no header calls them lanes or pools."""

from typing import NamedTuple

import numpy as np

from dnacode.formats import headers
from dnacode.formats.cells.lines import Index
from dnacode.formats.roles.plan import TablePlan
from dnacode.formats.sequences import bare, is_placeholder

#: So many columns are tried.
_MOST_COLUMNS = 20


class Grouping(NamedTuple):
    """A column whose values each stand in several rows."""

    title: str
    #: For each row of the grid, the number of its value.
    group_of_row: Index
    #: Whether its header suggests lists that are used apart, and the table does not say that it lists
    #: samples.
    is_likely: bool


def possible_groupings(plan: TablePlan) -> list[Grouping]:
    """A demultiplexer knows of no groups, and plates and wells are commonly pooled."""
    table, found = plan.table, list[Grouping]()
    taken = {plan.names.column, *(run.column for run in plan.roles)}
    for column in range(table.width) if plan.rules is None else ():
        heading = table.heading(column)
        if column in taken or headers.says_place_in_plate(heading) or headers.names_index(heading):
            continue
        cells = [bare(cell) for cell in table.cells(column)]
        if headers.says_amount(heading) or sum(not is_placeholder(cell) for cell in set(cells)) < 2:
            continue
        numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        group_of_row = np.zeros(table.grid.size, np.intp)
        group_of_row[table.rows] = [numbers[cell] for cell in cells]
        if 1 < len(numbers) <= len(cells) // 2:
            is_likely = headers.says_kit(heading) and not plan.names_samples
            found.append(Grouping(table.column_title(column), group_of_row, is_likely))
        if len(found) == _MOST_COLUMNS:
            break
    return found
