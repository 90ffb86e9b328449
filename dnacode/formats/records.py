"""Reads the formats whose structure is marked: JSON, workbooks and lists of strings."""

import contextlib
import dataclasses
import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import DnacodeError, FormatError, LimitError, import_extra
from . import claims
from .cells import Column, resembles_word
from .found import Found
from .rows import Line
from .sheets import MAX_TABLES, TableReader
from .source import Source
from .wordset import Labels

BATCH = 1 << 16
MAX_WORKBOOK_BYTES = 1 << 28
MAX_SHEET_ROWS = 1 << 20
_EXPORT = re.compile(rb'\s*\{\s*"dnacode":.*?"words":\s*\[', re.S)
_STRING = re.compile(rb'"([^"\n]*)"')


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


def _parse(text: bytes, origin: str, faults: list[str]) -> Any:
    """The data. Of an export that was cut short it is what remains, so that its size claim fails."""
    try:
        return json.loads(text, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        fault = f"line {error.lineno}: the JSON is broken or cut short: {error.msg}"
    if head := _EXPORT.match(text):
        with contextlib.suppress(json.JSONDecodeError):
            data = json.loads(head[0] + b"]}", object_pairs_hook=_Object)
            data[-1][1].extend(word[1].decode() for word in _STRING.finditer(text, head.end()))
            faults.append(fault)
            return data
    raise FormatError(f"{origin}: {fault}")


def _flat(value: Any) -> list[Any]:
    return [cell for item in value for cell in _flat(item)] if type(value) is list else [value]


def _read_list(items: list[Any], name: str, tables: TableReader) -> None:
    """A list of rows, each an object or a list; or a list of words."""
    if not items or not all(isinstance(item, list) for item in items):
        tables.found.append(dataclasses.replace(listed(items, tables.origin), header=name))
        return
    header = list(dict.fromkeys(key for row in items[:200] if isinstance(row, _Object) for key, _ in row))
    rows = (map(dict(row).get, header) if isinstance(row, _Object) else _flat(row) for row in items)
    tables.read(enumerate(map(_as_line, (header, *rows))), f"{name} entry".lstrip(), name)


def read_json(source: Source, tables: TableReader, faults: list[str]) -> list[Found]:
    """An export; or a list of words or of rows, an object of names and either, or an object of lists."""
    try:
        data = _parse("".join(source.texts()).encode(errors="replace"), source.name, faults)
        fields = dict(data) if isinstance(data, _Object) else {}
        if "dnacode" in fields or "words" in fields:
            return [_read_export(fields, source.name)]
        if not isinstance(data, _Object):
            _read_list(data, "", tables)
        elif data and all(isinstance(row, _Object) for _, row in data):
            _read_list([_Object([("name", name), *row]) for name, row in data], "", tables)
        elif lists := [(name, items) for name, items in data if type(items) is list]:
            if len(lists) > MAX_TABLES:
                raise LimitError(f"{source.name}: JSON may have {MAX_TABLES} named lists, got {len(lists):,}")
            for name, items in lists:
                if any(isinstance(item, list) or resembles_word(str(item)) for item in items[:200]):
                    _read_list(items, _as_line([name]), tables)
            if any(isinstance(item, str) and resembles_word(item) for _, item in data):
                tables.notes.append("left out the words that are in no list")
        else:
            return [listed([word for _, word in data], source.name, [_as_line([name]) for name, _ in data])]
    except DnacodeError:
        raise
    except (ValueError, RecursionError):
        raise FormatError(f"{source.name}: the JSON is nested too deeply, or has too long a number") from None
    return tables.found


def _read_export(fields: dict[str, Any], origin: str) -> Found:
    version, size, stated, recipe = (
        _plain(fields.get(key)) for key in ("dnacode", "size", "claims", "recipe")
    )
    made = claims.checked(version, size, stated, recipe, origin) if "dnacode" in fields else None
    if type(fields.get("words")) is not list:
        raise FormatError(f'{origin}: "words" must be a list, got {fields.get("words")!r:.60}')
    return dataclasses.replace(listed(fields["words"], origin), claims=made)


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
