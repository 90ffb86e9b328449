"""From a path to text: gzip, encodings and line ends, and the limits on all of them."""

import codecs
import contextlib
import gzip
import io
import re
import tempfile
import zlib
from collections.abc import Iterator
from typing import IO

from dnacode._runtime.files import Path, path_text, standard_input
from dnacode._runtime.progress import Reporter
from dnacode.errors import FormatError, LimitError

from .bgzip import LONGEST_BLOCK, lacks_last_block

MAX_BYTES = 1 << 30
#: For JSON other than an export, whose plain list of words takes far less memory to read.
MAX_JSON_BYTES = 1 << 28
MAX_JSON_NESTED = 1_000_000
MAX_JSON_VALUES = 50_000_000
MAX_LINES = 50_000_000
MAX_LINE_LENGTH = 1 << 20
CHUNK = 1 << 18

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an .xls or encrypted workbook; save it as .xlsx or CSV",
    b"%PDF-": "a PDF file; copy the barcodes into a text file",
    b"{\\rtf": "rich text (RTF); save it as plain text",
    b"BZh91AY": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
}
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")
_JSON = re.compile(r'\s*(\{|\[\s*([\[\]{]|"[^"\n]*"\s*[,\]]))')
_JSON_EXPORT = re.compile(r'\s*\{\s*"dnacode":')
#: Marks that take no room on the page, and the end-of-file mark of old programs.
_INVISIBLE = "\ufeff\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\x1a"


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in ("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2]):
        if high.count(0) > 0.8 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return "utf-8"


def without_invisible_marks(text: str) -> str:
    for mark in _INVISIBLE:
        if mark in text:  # many times as fast as replacing nothing
            text = text.replace(mark, "")
    return text


class Source:
    """A file that can be read more than once. ``survey`` comes before ``texts`` and ``blocks``."""

    def __init__(self, file: IO[bytes], name: str, show: Reporter) -> None:
        self.name, self._file, self._show = name, file, show
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        start = file.read(16)
        self._zipped = start.startswith(b"\x1f\x8b")
        file.seek(max(self._size - LONGEST_BLOCK, 0))
        #: Whether it is a bgzip file that was cut between two blocks, which gzip itself cannot notice.
        self.lacks_last_block = self._zipped and lacks_last_block(file.read())
        head = next(self.chunks(), b"")
        self.is_workbook = head.startswith(b"PK\3\4")
        for mark, kind in _OTHER_KINDS.items():
            if head.startswith(mark):
                raise FormatError(f"{name}: this is {kind}")
        self.encoding = _encoding(head)
        #: The start of the text.
        self.head = head.decode(self.encoding, "replace").lstrip(_INVISIBLE).replace("\r", "\n")
        self.is_json = bool(_JSON.match(self.head))
        #: Whether the text stops without a line end. It is known once ``blocks`` has ended.
        self.ends_within_line = False

    def chunks(self) -> Iterator[bytes]:
        """The unpacked bytes."""
        self._file.seek(0)
        stream = gzip.GzipFile(fileobj=self._file, mode="rb") if self._zipped else self._file
        total = 0
        try:
            while chunk := stream.read(CHUNK):
                total += len(chunk)
                _check_bytes(max(total, self._size), self.name)
                self._show(self._file.tell() / max(self._size, 1))
                yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            fault = "cut short" if isinstance(error, EOFError) else "damaged"
            raise FormatError(f"{self.name}: the gzip file is {fault}; copy or download it again") from None

    def survey(self) -> None:
        """Settle the encoding and refuse what is binary or past a limit, before any word is kept."""
        if len(_CONTROL.findall(self.head, 0, 4096)) > 2 + min(len(self.head), 4096) // 50:
            raise FormatError(f"{self.name}: this is a binary file, not text or an .xlsx workbook")
        try:
            self._survey()
        except UnicodeError:
            if self.encoding != "utf-8":
                raise FormatError(f"{self.name}: the file is cut short, or is not {self.encoding}") from None
            self.encoding = "cp1252"
            self._survey()

    def _survey(self) -> None:
        lines = length = total = nested = commas = 0
        blank = True
        is_export = _JSON_EXPORT.match(self.head)
        for text in self.texts():
            if "\0" in text:
                line = lines + text.count("\n", 0, text.index("\0")) + 1
                raise FormatError(f"{self.name}: line {line} holds a NUL byte: the file is binary or damaged")
            first, last = text.find("\n"), text.rfind("\n")
            if length + (len(text) if first < 0 else first) > MAX_LINE_LENGTH and not self.is_json:
                raise LimitError(
                    f"{self.name}: line {lines + 1} is past the limit of {MAX_LINE_LENGTH:,} characters"
                )
            length = length + len(text) if last < 0 else len(text) - last - 1
            lines += text.count("\n")
            total += len(text)
            if lines > MAX_LINES:
                raise LimitError(f"{self.name}: the file has more than the limit of {MAX_LINES:,} lines")
            if self.is_json:
                _check_bytes(total, self.name, MAX_BYTES if is_export else MAX_JSON_BYTES)
                commas += text.count(",")
                if commas >= MAX_JSON_VALUES:
                    raise LimitError(f"{self.name}: JSON may have {MAX_JSON_VALUES:,} values")
                nested += text.count("[") + text.count("{")
                if nested > MAX_JSON_NESTED:
                    raise LimitError(f"{self.name}: JSON may have {MAX_JSON_NESTED:,} lists and objects")
            blank = blank and not text.strip()
        if blank:
            raise FormatError(f"{self.name}: the file is empty")

    def texts(self) -> Iterator[str]:
        """The text in pieces, with every line end as LF."""
        errors = "replace" if self.encoding == "cp1252" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(self.encoding)(errors), True)
        for chunk in self.chunks():
            yield without_invisible_marks(decoder.decode(chunk))
        yield decoder.decode(b"", True)

    def blocks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines without their last line end, each with the number of its first line."""
        number, rest = 1, ""
        for text in self.texts():
            lines, line_end, rest = (rest + text).rpartition("\n")
            if line_end:
                yield number, lines
                number += lines.count("\n") + 1
        self.ends_within_line = bool(rest)
        if rest:
            yield number, rest


def _check_bytes(size: int, name: str, limit: int | None = None) -> None:
    if size > (limit := limit or MAX_BYTES):
        raise LimitError(f"{name}: unpacked, the file is larger than the limit of {limit:,} bytes")


@contextlib.contextmanager
def opened(path: Path, show: Reporter) -> Iterator[Source]:
    """The file at a path, or standard input for "-"."""
    name = path_text(path)
    with contextlib.ExitStack() as stack:
        file: IO[bytes]
        if name != "-":
            file = stack.enter_context(open(name, "rb"))
        else:
            file, name = standard_input(), "standard input"
        if not file.seekable() or file.tell():
            copy = stack.enter_context(tempfile.SpooledTemporaryFile(1 << 26))
            while chunk := file.read(CHUNK):
                _check_bytes(copy.tell() + len(chunk), name)
                copy.write(chunk)
            file = copy
        yield Source(file, name, show)
