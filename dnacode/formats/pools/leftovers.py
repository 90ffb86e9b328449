"""Closes the inventory: every sequence that was not judged is listed, and each doubt becomes a warning."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from dnacode._runtime.wording import counted
from dnacode.errors import FormatError
from dnacode.formats import headers
from dnacode.formats.cells.grid import Format, Grid
from dnacode.formats.cells.lines import Index
from dnacode.formats.inventory.kinds import Kind
from dnacode.formats.inventory.ledger import Inventory
from dnacode.formats.inventory.table import Run, Table, promised_columns
from dnacode.formats.roles import rows as row_roles
from dnacode.formats.roles.columns import Role
from dnacode.formats.roles.plan import TablePlan
from dnacode.formats.roles.sample_sheets import Demultiplexer
from dnacode.formats.sequences import (
    SHORTEST_MENTION,
    SHORTEST_SEQUENCE,
    UNCOMPUTED,
    is_error,
    is_placeholder,
    word_length,
)

#: The stray cells of a column that are looked at one by one. Any more are taken as unknown.
_MOST_CELLS_SORTED = 10_000
_NOT_CHOSEN = "--column did not choose them"


def _title(run: Run) -> str:
    return ": ".join(part for part in (run.table.description, run.title) if part)


def lack_of_barcodes(table: Table, runs: Collection[Run]) -> str | None:
    """Why a table whose header calls for barcodes has none, and what to do. None if it calls for none."""
    promised = promised_columns(table)
    if not len(table.rows) or any(run.column in promised for run in runs):
        return None
    for column in promised:
        where = f"the column {table.heading(column)!r}"
        if table.description:
            where += f" of {table.description!r}"
        cells = table.cells(column) if column < table.width else []
        filled = [
            (row, cell)
            for row, cell in zip(table.rows.tolist(), cells, strict=False)
            if not is_placeholder(cell)
        ]
        if not filled:
            return f"{where} is empty"
        row, cell = filled[0]
        place = table.grid.place_of_cell(row, column)
        if cell == UNCOMPUTED:
            return (
                f"{where} holds formulas with no saved value, from {place} on; "
                "open it in a spreadsheet and save it"
            )
        if is_error(cell):
            return f"{where} holds a spreadsheet's errors, such as {cell} ({place})"
        return (
            f"{where} holds names such as {cell!r:.40} ({place}), and no sequences; "
            "--kit FILE looks them up in a file of names and sequences"
        )
    return None


def _warn_of_missing_index(plan: TablePlan, inventory: Inventory) -> None:
    """One index of a pair has sequences, and the other only names or remarks."""
    table = plan.table
    held = {headers.index_number(run.header) for run in plan.barcodes}
    for column in promised_columns(table) if held <= {1, 2} else ():
        number = headers.index_number(table.heading(column))
        is_run = any(run.column == column for run in plan.roles)
        if number is None or number in held or is_run or column >= table.width:
            continue
        # One sign, such as x, is a way to say that there is none.
        if texts := sorted(
            text for text in table.values(column) if len(text) > 1 and not is_placeholder(text)
        ):
            inventory.remarks.warn(
                f"{table.heading(column)!r} holds no sequences, but text such as {texts[0]!r:.40}, so the "
                "samples were judged without it. --kit FILE looks up the names of indexes, "
                "and --column NAME judges one index alone"
            )


def _set_runs_aside(
    plan: TablePlan, judged: Collection[Run], inventory: Inventory, *, has_choice: bool
) -> None:
    table = plan.table
    for run, (role, evidence) in plan.roles.items():
        if run in judged:
            continue
        reason = _NOT_CHOSEN if role is Role.BARCODE else evidence
        unjudged = inventory.set_aside(table.grid, run.column, table.rows, reason, _title(run))
        if unjudged is None or has_choice:
            continue
        inventory.remarks.note(f"left out {_title(run)!r}: {reason}")
        if role is Role.UNKNOWN:
            choice = run.column + 1 if plan.barcodes else repr(table.description or run.title)
            together = ""
            if plan.barcodes:
                barcodes = "+".join(str(each.column + 1) for each in plan.barcodes)
                together = (
                    f", --column {barcodes} leaves them out, "
                    f"and --column {barcodes}+{choice} takes them as a further index"
                )
            inventory.remarks.warn(f"did not judge {unjudged}. --column {choice} judges them{together}")


def _refuse_word_above(grid: Grid, column: int, rows: Index, plans: Sequence[TablePlan]) -> None:
    """Refuse a title or a header that holds what may be one of the words."""
    for plan in plans:
        if plan.table.grid is not grid or not plan.barcodes or plan.doubt:
            continue
        length = plan.barcodes[0].length
        for row in rows[rows < plan.table.rows[0]].tolist():
            for part in re.split(r"[\s,;:()]+", grid.columns[column][row]):
                if word_length(part) == length > SHORTEST_SEQUENCE:
                    raise FormatError(
                        f"{grid.origin}: {grid.place(row)}: {part!r:.70} is outside the column of words; "
                        "mend the line, or begin it with '# '"
                    )
        return


def _set_strays_aside(
    grid: Grid, column: int, rows: Index, inventory: Inventory, plans: Sequence[TablePlan]
) -> None:
    """Sort the sequences of a column that are in no run."""
    table = inventory.table_at(grid, int(rows[0]))
    in_table = table is not None and rows[0] >= table.rows[0]
    heading = table.heading(column) if table is not None and in_table else ""
    is_beside_barcode = inventory.judged_rows[grid][rows]
    is_within_text = inventory.kinds[grid][column, rows] == Kind.MENTION
    is_sample_sheet = any(plan.rules is not None and plan.table.grid.sheet == grid.sheet for plan in plans)
    is_label = headers.says_label(heading) or grid.format is Format.WORD_LIST
    is_in_label = is_beside_barcode & (is_within_text | is_label)
    if is_sample_sheet and not any(plan.rules and plan.table.grid is grid for plan in plans):
        is_in_label |= is_within_text
    inventory.set_aside(grid, column, rows[is_in_label], "part of a name or a remark", heading)
    rest = rows[~is_in_label]
    some = rest[:_MOST_CELLS_SORTED].tolist()
    fixed = [
        row for row in some if not inventory.judged_rows[grid][row] and row_roles.names_fixed_part(grid, row)
    ]
    inventory.set_aside(grid, column, np.array(fixed, np.intp), row_roles.FIXED_PART, heading)
    _refuse_word_above(grid, column, np.setdiff1d(some, fixed).astype(np.intp), plans)
    short = [row for row in some if 0 < word_length(grid.columns[column][row]) < SHORTEST_MENTION]
    inventory.set_aside(grid, column, np.array(short, np.intp), "a short word, taken as a name", heading)
    if unknown := inventory.set_aside(grid, column, rest, "outside every column of barcodes", heading):
        inventory.remarks.warn(
            f"did not judge {unknown}. Move any barcode into its column; "
            "--column NAME says that one column holds them all"
        )


def _warn_of_comments(inventory: Inventory, plans: Sequence[TablePlan]) -> None:
    """In a mothur file and in an AVITI manifest, a line that starts with # is a comment by definition."""
    comments = inventory.document.doubtful_comments
    is_known_format = any(
        row_roles.kind_column(plan.table) is not None
        or (plan.rules is not None and plan.rules.demultiplexer is Demultiplexer.BASES2FASTQ)
        for plan in plans
        if comments
    )
    if comments and not is_known_format:
        number, text = comments[0]
        inventory.remarks.warn(
            f"did not judge {counted(len(comments), 'line')} that may be samples whose names start with #, "
            f"such as line {number}: {text!r:.70}. Put such a name in quotes to have it judged, "
            "or begin the line with '## ' to make it a comment"
        )


def close_inventory(
    inventory: Inventory, plans: Sequence[TablePlan], judged: Collection[Run], *, has_choice: bool
) -> None:
    """``has_choice`` says that the user chose the columns, which settles the doubts about the others."""
    for plan in plans:
        _set_runs_aside(plan, judged, inventory, has_choice=has_choice)
        if plan.barcodes and not has_choice:
            _warn_of_missing_index(plan, inventory)
        if not has_choice and not plan.barcodes and (lack := lack_of_barcodes(plan.table, plan.roles)):
            inventory.remarks.warn(
                f"some samples were not judged: {lack}. --column NAME chooses the table to judge"
            )
    for grid, column, rows in list(inventory.open_cells()):
        if has_choice:
            inventory.set_aside(grid, column, rows, _NOT_CHOSEN)
        else:
            _set_strays_aside(grid, column, rows, inventory, plans)
    _warn_of_comments(inventory, plans)
