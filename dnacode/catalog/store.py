"""The catalogue's file: a line that gives the format, then one JSON object a line, one for each cell."""

import contextlib
import fcntl
import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..code import Recipe
from ..constraints import Constraints
from ..errors import FormatError

FORMAT = 1
SHIPPED = Path(__file__).with_name("codes.jsonl")
SHORTEST, LONGEST, LEAST_D = 4, 20, 3
_RECIPE = re.compile(r',\s*"recipe":')


class Cell(NamedTuple):
    rc: bool
    n: int
    d: int

    @property
    def claims(self) -> Constraints:
        return Constraints(self.n, self.d, self.n // 2, self.rc)

    def __str__(self) -> str:
        return f"n={self.n} d={self.d}{' rc' * self.rc}"


CELLS = [
    Cell(rc, n, d)
    for rc in (False, True)
    for n in range(SHORTEST, LONGEST + 1)
    for d in range(LEAST_D, n + 1)
]


class Entry(NamedTuple):
    size: int
    #: The recipe as JSON, parsed only when it is wanted.
    text: str

    @classmethod
    def of(cls, size: int, recipe: Recipe) -> "Entry":
        return cls(size, json.dumps(recipe, separators=(",", ":")))

    @property
    def recipe(self) -> Recipe:
        try:
            recipe: Recipe = json.loads(self.text)
        except ValueError as error:
            raise FormatError(f"a recipe in the catalogue is not JSON: {error}") from None
        return recipe


def load(path: Path = SHIPPED) -> dict[Cell, Entry]:
    entries, number = {}, 1
    with open(path, encoding="utf-8-sig") as file:
        try:
            if (version := json.loads(file.readline())["dnacode_catalog"]) != FORMAT:
                raise FormatError(f"{path} has catalogue format {version!r:.20}; this release reads {FORMAT}")
            for number, line in enumerate(file, 2):  # noqa: B007
                if line.strip():
                    head, text = _RECIPE.split(line.rstrip(), 1)
                    fields = json.loads(head + "}")
                    cell = Cell(bool(fields["rc"]), int(fields["n"]), int(fields["d"]))
                    entries[cell] = Entry(int(fields["size"]), text[:-1])
        except FormatError:
            raise
        except (ValueError, LookupError, TypeError, OverflowError):
            raise FormatError(f"{path}, line {number}: not a line of a dnacode catalogue") from None
    return entries


def _lines(entries: dict[Cell, Entry]) -> Iterable[str]:
    yield json.dumps({"dnacode_catalog": FORMAT})
    for cell, entry in sorted(entries.items()):
        head = json.dumps({**cell._asdict(), "size": entry.size}, separators=(",", ":"))
        yield f'{head[:-1]},"recipe":{entry.text}}}'


@contextlib.contextmanager
def editing(path: Path) -> Iterator[dict[Cell, Entry]]:
    """The entries, to be changed and saved, while other writers wait. A missing file starts empty."""
    from ..formats.output import atomic_write

    folder = os.open(path.parent, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        before = load(path) if path.exists() else {}
        entries = dict(before)
        yield entries
        if entries != before:
            with atomic_write(path) as file:
                file.write("".join(line + "\n" for line in _lines(entries)).encode())
    finally:
        os.close(folder)
