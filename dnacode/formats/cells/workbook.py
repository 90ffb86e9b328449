"""Reads .xlsx workbooks, both Transitional and Strict Open XML (ECMA-376).

The XML is read directly. openpyxl, which writes our workbooks, does not open Strict files, cannot show
merged cells or a formula's lack of a value in one streaming pass, and pads each row to its last styled cell.
"""

import bisect
import collections
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from dnacode.errors import DnacodeError, FormatError, LimitError
from dnacode.formats.sequences import UNCOMPUTED

from .grid import MAX_COLUMNS, Document, Format, Grid
from .source import Source, without_invisible_marks
from .text import section_name

MAX_WORKBOOK_BYTES = 1 << 28
MAX_SHEET_ROWS = 1 << 20
#: The cells of a sheet that merged ranges may cover.
MAX_MERGED_CELLS = 5_000_000

_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
#: How a workbook stores a control code, such as _x000D_ for a carriage return.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")

Attributes = dict[str, str]
#: The filled cells of a row, by their column counted from 0.
Row = dict[int, str]


class _Sheet(NamedTuple):
    title: str
    member: str
    is_hidden: bool


class _Merged(NamedTuple):
    """The first column of a merged range, and its first and last rows."""

    column: int
    top: int
    bottom: int


def _local(name: str) -> str:
    """The name of an element or an attribute without its prefix, which differs between writers."""
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook has no DOCTYPE")


def _part_name(path: str) -> str:
    """The names of parts ignore case, and some programs write them with backslashes."""
    return posixpath.normpath("/" + unquote(path).replace("\\", "/").lstrip("/")).lower()


def _entry(archive: zipfile.ZipFile, part: str) -> zipfile.ZipInfo:
    for entry in archive.infolist():
        if _part_name(entry.filename) == part:
            return entry
    raise KeyError(f"it lacks {part}")


def _parse(
    archive: zipfile.ZipFile,
    member: str,
    on_start: Callable[[str, Attributes], None],
    on_end: Callable[[str], None] | None = None,
    on_text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = on_start
    parser.EndElementHandler = on_end
    parser.CharacterDataHandler = on_text
    with archive.open(_entry(archive, member)) as file:
        parser.ParseFile(file)


def _elements(archive: zipfile.ZipFile, member: str, wanted: str) -> list[Attributes]:
    """The attributes of each element of one name."""
    found = []

    def on_start(name: str, attributes: Attributes) -> None:
        if _local(name) == wanted:
            found.append({_local(key): value for key, value in attributes.items()})

    _parse(archive, member, on_start)
    return found


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if not text.isascii():
        text = without_invisible_marks(text)
    return text.replace("\r", " ").replace("\0", " ").strip()


def _column_of(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


class _TextGatherer:
    """Gathers the text of a string or a cell, without the phonetic guides of Japanese text."""

    def __init__(self) -> None:
        #: Those of its strings, and those of its value.
        self._pieces: dict[str, list[str]] = {"t": [], "v": []}
        self._current: list[str] | None = None
        self._is_in_guide = False

    def enter(self, name: str) -> None:
        if name == "rPh":
            self._is_in_guide = True
        self._current = None if self._is_in_guide else self._pieces.get(name)

    def leave(self, name: str) -> None:
        self._current = None
        if name == "rPh":
            self._is_in_guide = False

    def on_text(self, text: str) -> None:
        if self._current is not None:
            self._current.append(text)

    def take(self, *, is_string: bool) -> str:
        """Some programs write a cell's text both as a string and as a value."""
        strings, value = self._pieces["t"], self._pieces["v"]
        text = "".join((strings or value) if is_string else (value or strings))
        strings.clear()
        value.clear()
        return _unescaped(text)


def _shared_strings(archive: zipfile.ZipFile, member: str) -> list[str]:
    strings, text = [], _TextGatherer()

    def on_end(name: str) -> None:
        text.leave(_local(name))
        if _local(name) == "si":
            strings.append(text.take(is_string=True))

    _parse(archive, member, lambda name, _: text.enter(_local(name)), on_end, text.on_text)
    return strings


class _SheetReader:
    """Gathers the filled cells of one sheet, and its merged ranges."""

    def __init__(self, origin: str, strings: list[str]) -> None:
        self.rows: dict[int, Row] = {}
        self.merged: list[_Merged] = []
        self.text = _TextGatherer()
        self._origin, self._strings = origin, strings
        self._row, self._column = 0, -1
        self._type, self._has_formula = "", False

    def on_start(self, name: str, attributes: Attributes) -> None:
        name = _local(name)
        if name == "c":
            address = attributes.get("r", "")
            self._column = _column_of(address.rstrip("0123456789")[:3]) if address else self._column + 1
            self._type, self._has_formula = attributes.get("t", ""), False
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            if not 0 < self._row <= MAX_SHEET_ROWS:
                raise LimitError(f"{self._origin}: a sheet may have {MAX_SHEET_ROWS:,} rows")
        elif name == "f":
            self._has_formula = True
        elif name == "mergeCell":
            corners = _ADDRESS.findall(attributes.get("ref", ""))
            if len(corners) == 2:
                self.merged.append(_Merged(_column_of(corners[0][0]), int(corners[0][1]), int(corners[1][1])))
        else:
            self.text.enter(name)

    def on_end(self, name: str) -> None:
        name = _local(name)
        if name != "c":
            self.text.leave(name)
            return
        value = self.text.take(is_string=self._type == "inlineStr")
        if self._type == "s" and value:
            value = self._strings[int(value)]
        elif self._has_formula and not value and self._type != "str":  # that is a formula which gave ""
            value = UNCOMPUTED
        if value:
            if self._column >= MAX_COLUMNS:
                raise LimitError(f"{self._origin}: row {self._row}: a table may have {MAX_COLUMNS:,} columns")
            self.rows.setdefault(self._row, {})[self._column] = value


def _fill_merged(origin: str, rows: dict[int, Row], merged: list[_Merged]) -> None:
    """Give each row under a merged cell that cell's value, as the eye does."""
    numbers = sorted(rows)
    filled = 0
    for column, top, bottom in merged:
        if value := rows.get(top, {}).get(column):
            covered = numbers[bisect.bisect(numbers, top) : bisect.bisect(numbers, bottom)]
            filled += len(covered)
            if filled > MAX_MERGED_CELLS:
                raise LimitError(f"{origin}: merged ranges may cover {MAX_MERGED_CELLS:,} cells")
            for number in covered:
                rows[number].setdefault(column, value)


def _add_sheet(document: Document, sheet: _Sheet, rows: dict[int, Row]) -> None:
    """Add a grid for each section, since a sample sheet may have been saved as a workbook."""
    sections: dict[tuple[int, str], list[int]] = collections.defaultdict(list)
    section = (0, "")
    for number in sorted(rows):
        first_cell = rows[number][min(rows[number])]
        name = section_name(first_cell) if first_cell.startswith("[") and len(rows[number]) == 1 else None
        if name is None:
            sections[section].append(number)
        else:
            section = (number, name)
    for (_, name), numbers in sections.items():
        grid = Grid(
            document.origin, Format.WORKBOOK, f"{sheet.title} row", sheet.title, name, sheet.is_hidden
        )
        document.add(grid).append_rows((number, _as_list(rows.pop(number))) for number in numbers)


def _as_list(row: Row) -> list[str]:
    cells = [""] * (max(row) + 1)
    for column, value in row.items():
        cells[column] = value
    return cells


def _related(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of one kind that a part refers to, by their ids. The whole package is the part "/"."""
    folder, name = posixpath.split(part)
    return {
        relation["Id"]: _part_name(posixpath.join(folder, relation["Target"].replace("\\", "/")))
        for relation in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        if relation["Type"].lower().endswith(f"/{kind.lower()}")
    }


def _read_archive(archive: zipfile.ZipFile, workbook: str, document: Document) -> None:
    members, strings = _related(archive, workbook, "worksheet"), list[str]()
    if with_strings := _related(archive, workbook, "sharedStrings"):
        strings = _shared_strings(archive, next(iter(with_strings.values())))
    for attributes in _elements(archive, workbook, "sheet"):
        if member := members.pop(attributes["id"], ""):  # a chart has no cells
            is_hidden = attributes.get("state", "visible") != "visible"
            sheet = _Sheet(_unescaped(attributes["name"]), member, is_hidden)
            reader = _SheetReader(f"{document.origin}: {sheet.title}", strings)
            _parse(archive, member, reader.on_start, reader.on_end, reader.text.on_text)
            _fill_merged(document.origin, reader.rows, reader.merged)
            _add_sheet(document, sheet, reader.rows)


def _main_part(archive: zipfile.ZipFile, origin: str) -> str:
    """The part that lists the sheets. It may be in any folder."""
    names = set(map(_part_name, archive.namelist()))
    if "/content.xml" in names:
        raise FormatError(f"{origin}: this is an OpenDocument file; save it as .xlsx or CSV")
    listed = _related(archive, "/", "officeDocument") if "/_rels/.rels" in names else {}
    main = next(iter(listed.values()), "/xl/workbook.xml")
    if main.endswith(".bin") or "/xl/workbook.bin" in names:
        raise FormatError(f"{origin}: this is a binary .xlsb workbook; save it as .xlsx or CSV")
    is_other_document = main.startswith(("/word/", "/ppt/"))
    if is_other_document or not (listed or any(name.startswith("/xl/") for name in names)):
        raise FormatError(f"{origin}: this is a zip file, but not an .xlsx workbook; unpack it first")
    return main


def read_workbook(source: Source, document: Document) -> None:
    """Add each sheet of an .xlsx file."""
    too_large = LimitError(f"{source.name}: unpacked, a workbook may have {MAX_WORKBOOK_BYTES:,} bytes")
    data = io.BytesIO()
    for chunk in source.chunks():
        data.write(chunk)
        if data.tell() > MAX_WORKBOOK_BYTES:
            raise too_large
    try:
        with zipfile.ZipFile(data) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
                raise too_large
            _read_archive(archive, _main_part(archive, source.name), document)
    except DnacodeError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        LookupError,
        ValueError,
        EOFError,
        RuntimeError,
        OSError,
    ) as error:
        raise FormatError(f"{source.name}: the workbook is damaged or cut short ({error!r:.80})") from error
