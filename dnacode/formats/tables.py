"""Gathers the rows of one table, whose layout is known, into columns."""

import operator
import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import FormatError, LimitError
from .cells import TELLING_LENGTH, Column, counted, word_length
from .found import Found
from .headers import FIXED_PART, role_of, roles_of
from .layout import Layout, Row, cell_of
from .wordset import Labels

MAX_LANES = 256
#: What people and programs put in a cell to say that a sample has no such index.
_NOTHING = {"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "none", "NULL", "null", "NoIndex", "-"}


class Table:
    def __init__(self, layout: Layout, origin: str, unit: str, width: int, notes: list[str]) -> None:
        self.layout, self.origin, self.unit, self.width, self.notes = layout, origin, unit, width, notes
        self.labels = Labels()
        self.columns = {column: Column(origin, self.labels) for column in layout.columns}
        self.own_names = {column: Labels() for column in layout.own_names}
        self.lanes: list[str] = []
        self.flow_cells: list[str] = []
        self.reads: list[str] = []
        self.wordless: list[int] = []
        self._letters = re.compile(f"[ACGT]{{{min(max(layout.length, TELLING_LENGTH), 6)}}}", re.I)

    def _broken_off(self, row: Row, column: int) -> Iterator[str]:
        """Letters beside a short word that would make it whole: a stray separator cut them off."""
        length = word_length(cell_of(row, column))
        before = cell_of(row, column - 1).rpartition(" ")[2] if column else ""
        for at, piece in (column - 1, before), (column + 1, cell_of(row, column + 1)):
            more = word_length(piece)
            fits = length and more and 0 <= self.layout.length - length - more <= 1
            if fits and at not in self.columns and (more > 1 or at >= self.width):
                yield piece

    def _is_data(self, number: int, row: Row) -> bool:
        """Whether to keep a row of unusual shape. One that has a word out of its place is refused."""
        if row == self.layout.header:
            return False
        empty = {"", *_NOTHING} if self.width > 1 else {""}
        has_word = any(cell_of(row, column) not in empty for column in self.columns)
        if has_word:
            strays = [
                cell for cell in row[self.width :] if word_length(cell) >= max(self.layout.length - 1, 1)
            ]
            strays += [piece for column in self.columns for piece in self._broken_off(row, column)]
        else:
            strays = [cell for cell in row if self._letters.search(cell)]
        if strays:
            raise FormatError(
                f"{self.origin}: {self.unit} {number}: {strays[0].strip()!r:.70} is outside the "
                f"column{'s' * (len(self.columns) > 1)} of words; mend the line, or begin it with #"
            )
        if not has_word:
            self.wordless.append(number)
        return has_word

    def _is_regular(self, rows: Sequence[Row]) -> bool:
        """Whether every row has the table's width and a whole, bare word, so that none needs a look."""
        if set(map(len, rows)) != {self.width} or self.layout.header in rows:
            return False
        cells = list(map(operator.itemgetter(self.layout.columns[0]), rows))
        return (
            min(map(len, cells)) >= self.layout.length and "".join(cells).encode(errors="replace").isalpha()
        )

    def extend(self, batch: Sequence[tuple[int, Row]]) -> None:
        layout, width, first = self.layout, self.width, self.layout.columns[0]
        if not self._is_regular([row for _, row in batch]):
            batch = [
                (number, row)
                for number, row in batch
                if (
                    first < len(row) <= width
                    and len(row[first].strip().strip("\"' ")) >= layout.length
                    and row != layout.header
                )
                or self._is_data(number, row)
            ]

        def cells(column: int | None) -> list[str]:
            return [] if column is None else [row[column] if column < len(row) else "" for _, row in batch]

        numbers = [number for number, _ in batch]
        self.labels.extend(self.unit, numbers, cells(layout.name))
        for number, labels in self.own_names.items():
            labels.extend(self.unit, numbers, cells(layout.own_names[number]))
        for number, column in self.columns.items():
            words = cells(number)
            if width > 1 and not _NOTHING.isdisjoint(words):
                words = ["" if cell in _NOTHING else cell for cell in words]
            column.extend(words)
        self.lanes += cells(layout.lane)
        self.flow_cells += cells(layout.flow_cell)
        self.reads += cells(layout.read)

    def _lane_members(self) -> dict[str, NDArray[np.bool_]]:
        """A cell may name several lanes, as 1,2 or 1-4. An empty one is in every lane."""
        codes = {cell: code for code, cell in enumerate(dict.fromkeys(self.lanes))}
        lanes: dict[str, list[int]] = {}
        everywhere = []
        for cell, code in codes.items():
            text = re.sub(r"\b(lane|l)?\s*0*(\d+)(\.0+)?\b", r"\2", cell_of([cell], 0).lower())
            text = re.sub(
                r"\b(\d)\s*-\s*(\d)\b", lambda m: ",".join(map(str, range(int(m[1]), int(m[2]) + 1))), text
            )
            named = re.findall(r"[^,;+&|\s]+", text)
            if not named or text in ("all", "*"):
                everywhere.append(code)
            else:
                for lane in named:
                    lanes.setdefault(lane, []).append(code)
            self._check_lanes(len(lanes))
        rows = np.array([codes[cell] for cell in self.lanes])
        if len(lanes) > 1 and (empty := [code for cell, code in codes.items() if not cell.strip()]):
            laneless = np.flatnonzero(np.isin(rows, empty))
            self.notes.append(
                f"took {counted(len(laneless), 'row')} with no lane to be in every lane, "
                f"from {self.labels[int(laneless[0])][1]} on"
            )
        return {lane: np.isin(rows, members + everywhere) for lane, members in lanes.items()}

    def _check_lanes(self, count: int) -> None:
        if count > MAX_LANES:
            raise LimitError(f"{self.origin}: the table names more than the limit of {MAX_LANES} lanes")

    def _by_flow_cell(self, lanes: dict[str, NDArray[np.bool_]]) -> dict[str, NDArray[np.bool_]]:
        """Lane 1 of one flow cell is not lane 1 of another."""
        names = [cell_of([cell], 0) for cell in self.flow_cells]
        codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
        if len(codes) < 2 or "" in codes:
            return lanes
        rows, apart = np.array([codes[name] for name in names]), {}
        for name, code in codes.items():
            for lane, members in (lanes or {"any": np.ones(len(rows), np.bool_)}).items():
                if (members := members & (rows == code)).any():
                    apart[f"{lane} of {name}"] = members
            self._check_lanes(len(apart))
        return apart

    def _read_numbers(self) -> NDArray[np.uint8] | None:
        """For each row, 1 for i7 or 2 for i5."""
        roles = {
            cell: {"1": 1, "2": 2}.get(cell_of([cell], 0)) or role_of(cell_of([cell], 0))
            for cell in set(self.reads)
        }
        reads = np.array([roles[cell] for cell in self.reads], np.uint8)
        if len(odd := np.flatnonzero((reads != 1) & (reads != 2))):
            row = int(odd[0])
            raise FormatError(
                f"{self.origin}: {self.labels[row][1]}: {self.reads[row]!r:.60} is neither i7 nor i5"
            )
        return reads if self.reads else None

    def found(self) -> list[Found]:
        """Its columns, once every row is in."""
        layout = self.layout
        titles = [layout.title(column) for column in self.columns]
        in_grid = len(titles) > 2 and all(title.isdigit() for title in titles)
        names = self.labels.names() if 0 < self.labels.size <= 4 and layout.name is not None else [""]
        adapters = all(FIXED_PART.search(name) for name in names)
        lanes, reads = self._by_flow_cell(self._lane_members()), self._read_numbers()
        if self.wordless:
            count = counted(len(self.wordless), "row")
            self.notes.append(f"found no word in {count}, from {self.unit} {self.wordless[0]} on")
        return [
            Found(
                column,
                header=f"{title} (column {number + 1})" if title and titles.count(title) > 1 else title,
                number=(number + 1) * (self.width > 1),
                lanes=lanes,
                reads=reads,
                adapters=adapters,
                in_grid=in_grid,
                role=role,
                names=self.own_names.get(number),
            )
            for title, role, (number, column) in zip(
                titles, roles_of(titles), self.columns.items(), strict=True
            )
        ]
