"""Reads and writes a catalogue's file.

The first line of the file gives the format's version. Each later line is a JSON object with one entry.
"""

import contextlib
import fcntl
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dnacode._model.cell import Cell
from dnacode._model.constraints import flag, gc_content, gc_range, integer
from dnacode._model.metrics import Metric
from dnacode._runtime.saving import atomic_write
from dnacode.errors import FormatError

from .entries import CatalogEntry, compact_json, longest
from .tables import Catalog

FORMAT = 2
SHIPPED = Path(__file__).with_name("codes.jsonl")
#: The fields of an entry, by the version of the format.
FIELDS = {1: ("rc", "n", "d", "size", "recipe"), 2: ("n", "d", "w", "rc", "sizes", "recipe")}
#: From version 2, an entry for an edit metric has this field too.
OPTIONAL_FIELDS = {1: set(), 2: {"metric"}}
#: Version 1 has these lengths and distances, and the GC-content n // 2.
LENGTHS_OF_FORMAT_1 = range(4, 21)
LEAST_D_OF_FORMAT_1 = 3

_RECIPE_KEY = ',"recipe":'


def _version(line: str) -> int:
    header = json.loads(line) if "dnacode_catalog" in line else None
    if not isinstance(header, dict) or "dnacode_catalog" not in header:
        raise ValueError(f'a catalogue starts with {{"dnacode_catalog": {FORMAT}}}')
    version = header["dnacode_catalog"]
    if version not in list(FIELDS):
        raise ValueError(f"it has catalogue format {version!r:.20}; this release reads 1 and {FORMAT}")
    return int(version)


def _entry_of_format_1(fields: dict[str, Any]) -> CatalogEntry:
    n = integer("n", fields["n"], LENGTHS_OF_FORMAT_1[0], LENGTHS_OF_FORMAT_1[-1])
    rc = flag("rc", fields["rc"])
    d = integer("d", fields["d"], LEAST_D_OF_FORMAT_1, n, "n")
    size = integer("size", fields["size"], 0)
    return CatalogEntry(Cell.any_gc(n, d, rc).half, (size,), compact_json(fields["recipe"]))


def _entry_of_format_2(fields: dict[str, Any]) -> CatalogEntry:
    metric = Metric.named(fields.get("metric", Metric.HAMMING))
    n = integer("n", fields["n"], 1, longest(metric))
    d = integer("d", fields["d"], 1, n, "n")
    low, high = gc_range(gc_content(fields["w"], n), n)
    cell = Cell(n, d, low, high, rc=flag("rc", fields["rc"]), metric=metric)
    if not isinstance(fields["sizes"], list) or len(fields["sizes"]) not in (1, high - low + 1):
        raise ValueError("sizes must be a list of one number, or of one for each GC-content that w allows")
    sizes = tuple(integer("each of sizes", size, 0) for size in fields["sizes"])
    return CatalogEntry(cell, sizes, compact_json(fields["recipe"]))


def _parse_line(line: str, version: int) -> CatalogEntry:
    fields = json.loads(line)
    if not isinstance(fields, dict) or set(fields) - OPTIONAL_FIELDS[version] != set(FIELDS[version]):
        raise ValueError(f"an entry must be an object with {', '.join(FIELDS[version])} and no other field")
    entry = _entry_of_format_1(fields) if version == 1 else _entry_of_format_2(fields)
    n, d, rc = entry.cell.n, entry.cell.d, entry.cell.rc
    singleton_bound = 4 ** (n - d + 1)
    if entry.size > (singleton_bound // 2 if rc else singleton_bound):
        raise ValueError(f"no code for {entry.cell} has {entry.size:,} words")
    return entry


def load(path: Path) -> Catalog:
    """The entries as the file states them. Their recipes are not checked."""
    entries: list[CatalogEntry] = []
    cells: set[Cell] = set()
    line_number = 1
    with open(path, encoding="utf-8-sig") as file:
        try:
            version = _version(file.readline())
            for line in file:
                line_number += 1
                if not line.strip():
                    continue
                entry = _parse_line(line.rstrip(), version)
                if version == 1 and entry.cell in cells:
                    raise ValueError(f"a second entry for {entry.cell}")
                entries.append(entry)
                cells.add(entry.cell)
        except UnicodeDecodeError:
            raise FormatError(f"{path}: a catalogue must be UTF-8 text") from None
        except json.JSONDecodeError as error:
            cause = f"{error.msg}: column {error.colno}"
            raise FormatError(
                f"{path}, line {line_number}: each line must be one JSON object ({cause})"
            ) from None
        except (ValueError, TypeError, RecursionError) as error:
            raise FormatError(f"{path}, line {line_number}: {error}") from None
    return Catalog(entries, is_literal=(version == 1))


def load_shipped() -> Catalog:
    """``load`` for the shipped file, which ``save`` wrote. It is quicker, since no recipe is parsed."""
    entries = []
    with open(SHIPPED, encoding="ascii") as file:
        file.readline()
        for line in file:
            other_fields, _, recipe = line.partition(_RECIPE_KEY)
            fields = json.loads(other_fields + "}")
            n, w = fields["n"], fields["w"]
            low, high = gc_range(tuple(w) if isinstance(w, list) else w, n)
            cell = Cell(
                n,
                fields["d"],
                low,
                high,
                rc=fields["rc"],
                metric=Metric(fields.get("metric", Metric.HAMMING)),
            )
            entries.append(CatalogEntry(cell, tuple(fields["sizes"]), recipe.removesuffix("}\n")))
    return Catalog(entries)


def save(catalog: Catalog, path: Path) -> None:
    lines = [json.dumps({"dnacode_catalog": FORMAT})]
    for cell, sizes, recipe_json in catalog:
        # The recipe is JSON already, so it is joined on as the last field.
        metric = {} if cell.metric == Metric.HAMMING else {"metric": cell.metric}
        other_fields = compact_json(
            {"n": cell.n, "d": cell.d, "w": cell.w, "rc": cell.rc, **metric, "sizes": sizes}
        )
        lines.append(other_fields.removesuffix("}") + _RECIPE_KEY + recipe_json + "}")
    with atomic_write(path) as file:
        file.write("".join(line + "\n" for line in lines).encode())


@contextlib.contextmanager
def editing(path: Path) -> Iterator[Catalog]:
    """Yield a file's catalogue, and save it if it was changed. A missing file starts empty.

    Other writers wait meanwhile. The lock is on the folder, since saving replaces the file.
    """
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        before = list(load(path)) if path.exists() else []
        catalog = Catalog(before)
        yield catalog
        if list(catalog) != before:
            save(catalog, path)
    finally:
        os.close(folder)
