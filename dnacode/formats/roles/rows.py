"""Finds the rows of a table that hold no sample: adapters, primers, and the row for unmatched reads."""

import re
import statistics

import numpy as np

from dnacode.formats import headers
from dnacode.formats.cells.grid import NAME_COLUMN, Format, Grid
from dnacode.formats.cells.lines import Index
from dnacode.formats.inventory.kinds import Kind
from dnacode.formats.inventory.ledger import Inventory
from dnacode.formats.inventory.table import SAMPLED_ROWS, Table, find_runs
from dnacode.formats.sequences import bare, parse, word_length

FIXED_PART = "an adapter or a primer, as its row says"
#: What a column such as the first of a mothur file calls its rows.
_BARCODE_KINDS = {"barcode", "barcodes", "index", "tag", "mid"}
_FIXED_KINDS = {"forward", "reverse", "primer", "linker", "spacer", "adapter", "adaptor"}
#: Rows that are named as adapters are told from samples only in a list of at most this many.
_MOST_ROWS_NAMED = 100_000
#: A shorter sequence among barcodes is one of them, whatever its name.
_SHORTEST_PRIMER = 10
#: The barcodes of one run may differ in length by so many letters.
_SPREAD_OF_BARCODES = 4
#: Words that make a sample of a name such as "no primer control".
_CONTROL = re.compile(r"\b(blank|control|ctrl|neg\w*|no|without|test|only|dimer)\b")
#: What the last row of a table of counts is called, if it holds no sample.
_SUMMARY = re.compile(r"undetermined|unassigned|unmatched|(grand )?total|sum")


def names_fixed_part(grid: Grid, row: int) -> bool:
    """Whether a row's text calls its sequence an adapter or a primer."""
    texts = [cell for cell in grid.row(row) if not word_length(cell)]
    return any(map(headers.says_fixed_part, texts))


def kind_column(table: Table) -> int | None:
    """A column that says of each row whether it is a barcode or a primer."""
    for column in range(table.width):
        if not np.all(table.kinds_of(column) == Kind.TEXT):
            continue
        values = {value.lower() for value in table.values(column)}
        if values & _BARCODE_KINDS and values <= _BARCODE_KINDS | _FIXED_KINDS:
            return column
    return None


def _rows_of_fixed_kind(table: Table) -> Index:
    column = kind_column(table)
    if column is None:
        return table.rows[:0]
    return table.rows[[bare(cell).lower() in _FIXED_KINDS for cell in table.cells(column)]]


def _odd_rows(table: Table) -> tuple[int, list[tuple[int, str]], list[str]]:
    """In a table with one column of sequences: that column, its few words of unusual length, and the rest."""
    runs = find_runs(table) if 3 <= len(table.rows) <= _MOST_ROWS_NAMED else []
    cells = table.cells(runs[0].column) if len(runs) == 1 else []
    if len(set(map(len, cells))) < 2:
        return 0, [], []
    column = runs[0].column
    found = map(parse, cells)
    words = [(row, each.first) for row, each in zip(table.rows.tolist(), found, strict=True) if each]
    odd = [(row, word) for row, word in words if len(word) != runs[0].length]
    return column, odd[:SAMPLED_ROWS], [word for _, word in words]


def _is_like_the_barcodes(word: str, words: list[str]) -> bool:
    """Whether a word of an odd length is nearly as long as most, or starts with one of them."""
    is_about_as_long = abs(len(word) - statistics.median(map(len, words))) <= _SPREAD_OF_BARCODES
    return is_about_as_long or any(word.startswith(other) for other in words if other != word)


def _without_primers(table: Table, inventory: Inventory) -> Table:
    """A primer among barcodes has another length, and is named as one or starts or ends all the others."""
    column, odd, words = _odd_rows(table)
    grid = table.grid
    named = [
        row
        for row, word in odd
        if len(word) >= _SHORTEST_PRIMER
        and names_fixed_part(grid, row)
        and not _is_like_the_barcodes(word, words)
        and not _CONTROL.search(headers.plain_words(" ".join(grid.row(row))))
    ]
    typical_row = next((row for row in table.rows.tolist() if row not in dict(odd)), None) if named else None
    if typical_row is not None and names_fixed_part(grid, typical_row):
        named = []  # then every barcode is called a primer
    shared = [
        row
        for row, word in odd
        if row not in named
        and len(words) > 3
        and words.count(word) == 1
        and len(word) >= _SHORTEST_PRIMER
        and all(other.startswith(word) or other.endswith(word) for other in words)
    ]
    inventory.set_rows_aside(grid, np.array(named, np.intp), FIXED_PART)
    reason = "it is the start or the end of every other sequence, so it was taken for their primer"
    if unjudged := inventory.set_aside(grid, column, np.array(shared, np.intp), reason):
        inventory.remarks.warn(
            f"{unjudged.place} was not judged: {reason}. If it is one, remove it or name it 'primer'. "
            "If it is a sample, it cannot be told from the others"
        )
    return table.without(np.array(named + shared, np.intp)) if named or shared else table


def _without_unmatched_row(table: Table, inventory: Inventory) -> Table:
    """Picard's files have a row whose barcode is N, which takes the reads that match no sample."""
    columns = [at for at in range(table.width) if re.fullmatch(r"BARCODE(_\d)?", table.heading(at))]
    if not columns or not any(re.fullmatch("OUTPUT(_PREFIX)?|SAMPLE_ALIAS", each) for each in table.header):
        return table
    rows = table.rows[[bool(cell) and not cell.strip("Nn") for cell in table.cells(columns[0])]]
    if len(rows):
        table.notes.append(
            f"took {table.grid.place(int(rows[0]))} as the row for the reads that match no sample"
        )
    return table.without(rows)


def _without_summary_rows(table: Table) -> Table:
    """A row named "Undetermined" or "Total" that has no sequence."""
    grid = table.grid
    if table.width == 1 or grid.format is Format.WORD_LIST:
        return table
    without_sequence = table.rows[~np.any(table.kinds >= Kind.MENTION, axis=0)[table.rows]]
    rows = [
        row
        for row in without_sequence[:_MOST_ROWS_NAMED].tolist()
        if any(_SUMMARY.fullmatch(headers.plain_words(cell)) for cell in grid.row(row)[:3])
    ]
    if not rows:
        return table
    table.notes.append(f"took {grid.place(rows[0])} as a summary, and no sample")
    return table.without(np.array(rows))


def sample_rows(table: Table, inventory: Inventory) -> Table:
    """The table without its rows that hold no sample, which are set aside."""
    if inventory.document.claims is not None:
        return table
    if table.grid.format is Format.WORD_LIST and not table.kinds[NAME_COLUMN].any():
        return table
    if len(fixed := _rows_of_fixed_kind(table)):
        inventory.set_rows_aside(table.grid, fixed, FIXED_PART)
        return table.without(fixed)
    return _without_primers(_without_summary_rows(_without_unmatched_row(table, inventory)), inventory)
