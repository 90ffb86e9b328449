"""The result of step 3: for each table, the role of each run and how its barcodes make up samples."""

import collections
import dataclasses

import numpy as np

from dnacode.formats import headers
from dnacode.formats.inventory.kinds import Kind
from dnacode.formats.inventory.layout import HEAD_ROWS
from dnacode.formats.inventory.ledger import Inventory
from dnacode.formats.inventory.table import Run, Table, find_runs
from dnacode.formats.sequences import OLIGO_LENGTH, SHORTEST_MENTION, is_placeholder

from . import rows, sample_sheets
from .arrangements import Arrangement, arrange
from .columns import BARCODE, Assignment, Role, assign_roles, has_few_values, is_stated_barcode
from .names import Names, find_names, names_both_indexes
from .sample_sheets import Demultiplexer, SheetRules

#: A section of settings may hold so many sequences that are not named as adapters. With more, it is a table.
_MOST_UNNAMED_SETTINGS = 2
#: A table this short whose every row is named as an adapter or a primer lists no samples.
_MOST_ADAPTERS = 4
#: Oligos of several lengths, none shorter than this, are more like primers than barcodes.
_SHORTEST_PRIMER = 15


@dataclasses.dataclass(eq=False)
class TablePlan:
    table: Table
    roles: dict[Run, Assignment]
    #: The settings, if it is the list of samples in a sample sheet.
    rules: SheetRules | None = None
    #: Why the table may not be meant as barcodes at all. Its faults are then warnings.
    doubt: str = ""
    names: Names = Names(None, {}, None)  # noqa: RUF009
    arrangements: list[Arrangement] = dataclasses.field(default_factory=list)

    @property
    def barcodes(self) -> list[Run]:
        return [run for run, assignment in self.roles.items() if assignment.role is Role.BARCODE]

    @property
    def states_barcodes(self) -> bool:
        """Whether a header, a title or the format says that these are barcodes."""
        is_stated = self.rules is not None or headers.says_barcode(self.table.description)
        return bool(self.barcodes) and (is_stated or any(map(is_stated_barcode, self.barcodes)))

    @property
    def names_samples(self) -> bool:
        """Whether a header calls the rows samples or libraries."""
        return any(map(headers.says_sample, self.table.header))

    def demote(self, role: Role, evidence: str) -> None:
        for run in self.barcodes:
            self.roles[run] = Assignment(role, evidence)


def _holds_only_settings(table: Table) -> bool:
    grid = table.grid
    if not sample_sheets.is_settings(grid):
        return False
    with_sequences = np.flatnonzero(np.any(table.kinds >= Kind.MISTYPED, axis=0))[:1000].tolist()
    return sum(not rows.names_fixed_part(grid, row) for row in with_sequences) <= _MOST_UNNAMED_SETTINGS


def _sample_sheet_plan(table: Table, demultiplexer: Demultiplexer, inventory: Inventory) -> TablePlan:
    """A demultiplexer reads its own columns, whatever they hold, and no others."""
    rules = sample_sheets.read_rules(table, demultiplexer, inventory)
    read = sample_sheets.index_columns(table)
    if not read:
        return TablePlan(table, assign_roles(table, find_runs(table)), rules)
    unread = Assignment(Role.OTHER, f"{demultiplexer.value} does not read this column")
    roles = {run: unread for run in find_runs(table) if run.column not in read}
    for column in read:
        if not all(map(is_placeholder, table.cells(column))):
            roles[Run(table, column)] = BARCODE
    return TablePlan(table, roles, rules)


def _plan_table(table: Table, inventory: Inventory) -> TablePlan:
    if demultiplexer := sample_sheets.demultiplexer_of(table, inventory):
        return _sample_sheet_plan(table, demultiplexer, inventory)
    table = rows.sample_rows(table, inventory)
    runs = find_runs(table)
    if rows.kind_column(table) is not None and not table.header:
        # In a mothur file, a second barcode on the line is the reverse one.
        table.header = [""] * table.width
        for run, title in zip(runs, ("forward barcode", "reverse barcode"), strict=False):
            table.header[run.column] = title if len(runs) > 1 else "barcode"
    return TablePlan(table, assign_roles(table, runs))


def _lists_fixed_parts(plan: TablePlan) -> bool:
    """Whether a title, the headers or every row's name says adapter or primer."""
    table = plan.table
    if all(headers.says_fixed_part(run.header) for run in plan.barcodes):
        return True
    if len(table.rows) <= _MOST_ADAPTERS and all(
        rows.names_fixed_part(table.grid, row) for row in table.rows
    ):
        return True
    return headers.says_fixed_part(table.description)


def _lists_general_oligos(plan: TablePlan) -> bool:
    """Whether it lists oligos for all sorts of uses. Those of a set of barcodes would share one end."""
    table = plan.table
    if len(plan.barcodes) != 1 or plan.states_barcodes or plan.names_samples:
        return False
    words = plan.barcodes[0].words
    lengths = set(map(len, words))
    is_assorted = len(lengths) > 2 and min(lengths) >= _SHORTEST_PRIMER
    if len(lengths) < 2 or (plan.barcodes[0].length < OLIGO_LENGTH and not is_assorted):
        return False
    for ends in [word[:SHORTEST_MENTION] for word in words], [word[-SHORTEST_MENTION:] for word in words]:
        if 4 * collections.Counter(ends).most_common(1)[0][1] >= 3 * len(words) > 6:
            return False
    texts = [
        table.description,
        *table.header,
        *(cell for row in table.rows[:HEAD_ROWS] for cell in table.grid.row(row)),
    ]
    return is_assorted or any(headers.says_fixed_part(text) or "oligo" in text.lower() for text in texts)


def _has_lanes(plan: TablePlan) -> bool:
    return any(map(headers.says_lane, plan.table.header))


def _weigh_beside_sheet(plan: TablePlan, sheet: TablePlan) -> None:
    """Settle another section of a sample sheet, which the demultiplexer does not read."""
    section = sheet.table.grid.section
    known = {word for run in sheet.barcodes for word in run.table.cells(run.column)}
    if _lists_fixed_parts(plan) and not plan.states_barcodes:
        plan.demote(Role.CONSTANT, "adapters or primers, outside the list of samples")
    elif headers.says_features(plan.table.description) and not plan.names_samples:
        plan.doubt = f"{plan.table.description!r} may list tags that tell no samples apart"
    elif _has_lanes(sheet) and not _has_lanes(plan):
        if all(word in known for run in plan.barcodes for word in run.words):
            plan.demote(Role.OTHER, f"they repeat those of [{section}], where the samples have their lanes")
        else:
            plan.demote(Role.UNKNOWN, f"the demultiplexer reads only [{section}], which lacks some of them")


def _weigh_tables(plans: list[TablePlan]) -> None:
    """Settle what each table is in the light of the others."""
    for plan in plans:
        others = [other for other in plans if other is not plan and other.barcodes]
        if plan.rules is not None or not plan.barcodes:
            continue
        sheets = [o for o in plans if o.rules is not None and o.table.grid.sheet == plan.table.grid.sheet]
        if sheets:
            _weigh_beside_sheet(plan, sheets[0])
        elif others and not plan.states_barcodes and _lists_fixed_parts(plan):
            is_short = len(plan.table.rows) <= _MOST_ADAPTERS or all(map(has_few_values, plan.barcodes))
            if is_short and not all(map(_lists_fixed_parts, others)):
                plan.demote(Role.CONSTANT, "adapters or primers, as the table says")
            elif any(other.states_barcodes for other in others):
                plan.doubt = f"{plan.table.description!r} may list primers, and no barcodes"
    for plan in plans:
        if not plan.doubt and _lists_general_oligos(plan):
            plan.doubt = f"{plan.table.description or 'the table'!r} may list oligos that are no samples"
        if plan.table.grid.is_hidden and any(o.barcodes and not o.table.grid.is_hidden for o in plans):
            plan.doubt = f"the sheet {plan.table.grid.sheet!r} is hidden, and may be out of use"


def make_plans(inventory: Inventory) -> list[TablePlan]:
    """A plan for each table that is no section of settings."""
    plans = [_plan_table(table, inventory) for table in inventory.tables if not _holds_only_settings(table)]
    _weigh_tables(plans)
    for plan in plans:
        plan.names = find_names(
            plan.table, plan.barcodes or list(plan.roles), [run.column for run in plan.roles]
        )
        if len(plan.barcodes) == 1 and not plan.doubt and names_both_indexes(plan.table, plan.names):
            plan.doubt = "the rows whose names differ only in i7 and i5 may each be one sample"
    return plans


def arrange_all(plans: list[TablePlan], inventory: Inventory) -> None:
    """Arrange the barcodes of every table, where the user has not chosen columns."""
    for plan in plans:
        plan.arrangements = arrange(plan.table, plan.barcodes, plan.names, inventory.remarks)
