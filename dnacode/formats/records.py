"""Reads the formats whose structure is marked: JSON, workbooks and lists of strings."""

import contextlib
import io
import json
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import DnacodeError, FormatError, LimitError, import_extra
from . import claims
from .cells import Column
from .found import Found
from .rows import Line
from .sheets import TableReader
from .source import Source
from .wordset import Labels

BATCH = 1 << 16
MAX_WORKBOOK_BYTES = 1 << 28
MAX_SHEET_ROWS = 1 << 20


def listed(words: list[Any], origin: str, names: list[str] | None = None) -> Found:
    """A list of strings, counted from word 1."""
    column = Column(origin, Labels().extend("word", range(1, len(words) + 1), names or ()))
    with contextlib.suppress(TypeError, AttributeError):  # from what is no string, which is named below
        for start in range(0, len(words), BATCH):
            column.extend(words[start : start + BATCH])
    if column.filled < len(words):
        for place, word in enumerate(words, 1):
            if not isinstance(word, str) or not word.strip(" \t\r\n\"'"):
                raise FormatError(
                    f"{origin}: word {place} must be a string of A, C, G and T, got {word!r:.60}"
                )
    return Found(column)


def _as_line(cells: Iterable[object]) -> str:
    texts = ("" if cell is None else " ".join(str(cell).replace("\0", " ").split()) for cell in cells)
    return "\t".join(texts).replace('"', "'").rstrip()


class _Object(list[tuple[str, Any]]):
    """A JSON object as its pairs, so that a repeated name loses no word."""


def _plain(value: Any) -> Any:
    if isinstance(value, _Object):
        return {name: _plain(item) for name, item in value}
    return [_plain(item) for item in value] if isinstance(value, list) else value


def read_json(source: Source, tables: TableReader) -> list[Found]:
    """An export; or a list of words, an object of names and words, or a list of rows."""
    try:
        text = "".join(source.texts()).encode(errors="replace")
        data = json.loads(text, object_pairs_hook=_Object)
        del text
        fields = dict(data) if isinstance(data, _Object) else {}
        version, size, stated, recipe = (
            _plain(fields.get(key)) for key in ("dnacode", "size", "claims", "recipe")
        )
    except json.JSONDecodeError as error:
        raise FormatError(
            f"{source.name}: line {error.lineno}: the JSON is broken or cut short: {error.msg}"
        ) from None
    except (ValueError, RecursionError):
        raise FormatError(f"{source.name}: the JSON is nested too deeply, or has too long a number") from None
    if "dnacode" in fields or "words" in fields:
        made = claims.checked(version, size, stated, recipe, source.name) if "dnacode" in fields else None
        if type(fields.get("words")) is not list:
            raise FormatError(f'{source.name}: "words" must be a list, got {fields.get("words")!r:.60}')
        found = listed(fields["words"], source.name)
        found.claims = made
        return [found]
    if isinstance(data, _Object):
        return [listed([word for _, word in data], source.name, [_as_line([name]) for name, _ in data])]
    if not data or not all(isinstance(row, _Object) for row in data):
        return [listed(data, source.name)]
    header = list(dict.fromkeys(name for row in data[:200] for name, _ in row))
    rows = (map(dict(row).get, header) for row in data)
    tables.read(enumerate(map(_as_line, (header, *rows))), "entry")
    return tables.found


def _sheet_lines(sheet: Any, origin: str) -> Iterator[Line]:
    sheet.reset_dimensions()  # some writers state them wrongly
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > MAX_SHEET_ROWS:
            raise LimitError(f"{origin}: a sheet may have {MAX_SHEET_ROWS:,} rows")
        yield number, _as_line(row)


def read_workbook(source: Source, tables: TableReader) -> None:
    """Each sheet of an .xlsx file, as a table."""
    too_large = LimitError(f"{source.name}: unpacked, a workbook may have {MAX_WORKBOOK_BYTES:,} bytes")
    data = io.BytesIO()
    for chunk in source.chunks():
        if data.write(chunk) + data.tell() > MAX_WORKBOOK_BYTES:
            raise too_large
    try:
        members = zipfile.ZipFile(data).infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise FormatError(
                f"{source.name}: this is a zip file, but not an .xlsx workbook; unpack it first"
            )
        if sum(member.file_size for member in members) > MAX_WORKBOOK_BYTES:
            raise too_large
        openpyxl = import_extra("openpyxl", "xlsx", "reading .xlsx")
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets:
                tables.read(_sheet_lines(sheet, source.name), f"{sheet.title} row", sheet.title)
    except (DnacodeError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise FormatError(f"{source.name}: the workbook is damaged or cut short ({error!r:.80})") from error
