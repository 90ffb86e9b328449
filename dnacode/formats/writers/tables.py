"""Writes rows as delimited text or as a workbook, so that no text is changed or becomes a formula."""

import contextlib
import csv
import gzip
import io
import itertools
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from types import ModuleType
from typing import Any, BinaryIO, cast

from dnacode._runtime.files import Path, path_text
from dnacode._runtime.saving import atomic_write
from dnacode.errors import import_extra
from dnacode.formats.cell_text import file_text, spreadsheet_text

Cells = Sequence[str | int]

_ROWS_IN_BLOCK = 4096
#: The fastest level of gzip. Four letters leave little for the others to gain.
_COMPRESSION_LEVEL = 1
#: A line that starts so would be read as a comment or a section, unless its first cell is quoted.
_LINE_MARKS = ("#", "//", "[", ">")
#: How a workbook spells a character by its number. Text that looks the same must have its _ spelled out.
_WORKBOOK_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_TEXT_FORMAT = "@"
#: In characters, as Excel has it.
_MAX_COLUMN_WIDTH = 255


@contextlib.contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """``atomic_write``, through gzip if the name ends in .gz."""
    with atomic_write(path) as file:
        if not path_text(path).lower().endswith(".gz"):
            yield file
            return
        with gzip.GzipFile("", "wb", _COMPRESSION_LEVEL, file, mtime=0) as zipped:
            yield cast(BinaryIO, zipped)


def delimited_blocks(rows: Iterable[Cells], separator: str) -> Iterator[str]:
    """The text of some rows, a few thousand lines at a time."""
    remaining = iter(rows)
    while block := list(itertools.islice(remaining, _ROWS_IN_BLOCK)):
        text = io.StringIO()
        plain = csv.writer(text, delimiter=separator, lineterminator="\n")
        quoted = csv.writer(text, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for row in block:
            cells = [_guarded(cell) for cell in row]
            writer = quoted if cells[0].startswith(_LINE_MARKS) else plain
            writer.writerow(cells)
        yield text.getvalue()


def _guarded(cell: str | int) -> str:
    text = str(cell)
    return text if text.isalnum() else spreadsheet_text(text)


def save_delimited(path: Path, rows: Iterable[Cells]) -> None:
    """Write rows with commas if the name says .csv, and otherwise with tabs."""
    is_csv = path_text(path).lower().removesuffix(".gz").endswith(".csv")
    with writing(path) as file:
        for block in delimited_blocks(rows, "," if is_csv else "\t"):
            file.write(block.encode())


def import_openpyxl() -> ModuleType:
    return import_extra("openpyxl", "xlsx", "writing .xlsx")


def _text_cell(openpyxl: ModuleType, sheet: Any, text: str) -> Any:
    """A cell that is typed and formatted as text, whatever the text looks like."""
    cell = openpyxl.cell.WriteOnlyCell(sheet, _WORKBOOK_ESCAPE.sub("_x005F_", file_text(text)))
    cell.data_type = "s"
    cell.number_format = _TEXT_FORMAT
    return cell


def _abandon(sheet: Any) -> None:
    """Close the generators of a half-written sheet now. Left to Python, each would print a traceback."""
    with contextlib.suppress(Exception):
        sheet._rows.close()
    with contextlib.suppress(Exception):
        sheet._writer.close()


def save_workbook(path: Path, title: str, rows: Iterable[Cells], widths: Sequence[float]) -> None:
    """Write one sheet. ``widths`` are those of the columns, in characters."""
    openpyxl = import_openpyxl()
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    for number, width in enumerate(widths, 1):
        letter = openpyxl.utils.get_column_letter(number)
        sheet.column_dimensions[letter].width = min(width, _MAX_COLUMN_WIDTH)
    packed = io.BytesIO()
    try:
        for row in rows:
            sheet.append([_text_cell(openpyxl, sheet, c) if isinstance(c, str) else c for c in row])
        sheet.close()
        book.save(packed)
    except BaseException as error:
        _abandon(sheet)
        if isinstance(error, OSError):
            cause = f"{error.strerror} in {tempfile.gettempdir()}, where the workbook is put together"
            raise OSError(error.errno, cause, path_text(path)) from None
        raise
    with atomic_write(path) as file:
        file.write(packed.getbuffer())
