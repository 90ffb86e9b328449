"""Reads JSON and JSON Lines: exports, and any other ``nested`` values."""

import contextlib
import itertools
import json
import re
from typing import Any

from dnacode.errors import DnacodeError, FormatError, LimitError
from dnacode.formats import claims

from .grid import NAME_COLUMN, Document, TextColumn
from .nested import Pairs, WordBlocks, add_rows, add_value, add_word_list, as_plain_data, cell_of, is_list
from .source import Source

#: The values that are parsed one by one. Long lists of plain words do not count.
MAX_VALUES = 5_000_000

_EXPORT = re.compile(rb'\s*\{\s*"dnacode":.*?"words":\s*\[', re.DOTALL)
_WORDS_KEY = re.compile(rb'"words":\s*\[')
#: A recipe, and that of each parent within it, may have its own "words" before those of the export.
_MOST_WORDS_KEYS = 100
_STRING = re.compile(rb'"([^"\n]*)"')
#: A thousand words or more, which are taken out of the text before it is parsed to save memory.
_LONG_WORD_LIST = re.compile(rb'\[(?:\s*+"[A-Za-z]++"\s*+,){999,}+\s*+"[A-Za-z]++"\s*+\]')
#: What stands in for such a list. No file has it, since the survey refuses the NUL byte that marks it.
_STAND_IN = "\0long list "
_BLOCK_BYTES = 1 << 20
_SETTING = re.compile(
    rb'"([^"]{0,40}(?:[Mm]ismatch|[Tt]olerance)[^"]{0,40})"\s*:[\s\["]*([0-9][0-9,\s]{0,80})'
)


def _word_blocks(text: bytes, start: int, stop: int) -> WordBlocks:
    """The words between two positions, which hold nothing but quoted words, commas and white space."""
    texts = []
    while start < stop:
        comma = text.find(b",", start + _BLOCK_BYTES, stop)
        end = stop if comma < 0 else comma
        texts.append(text[start:end].translate(None, b'" \t\r\n').replace(b",", b"\n").decode())
        start = end + 1
    return WordBlocks(texts)


class _Parser:
    def __init__(self, text: bytes, document: Document) -> None:
        self._document = document
        self._long_lists: list[WordBlocks] = []
        self._text = _LONG_WORD_LIST.sub(self._stand_in, text)
        if self._text.count(b",") > MAX_VALUES and not _EXPORT.match(text):
            raise LimitError(
                f"{document.origin}: JSON may have {MAX_VALUES:,} values, apart from plain lists of words"
            )

    def _stand_in(self, match: re.Match[bytes]) -> bytes:
        """A string that stands for the list, and as many line ends, so that errors keep their lines."""
        text = match.string
        self._long_lists.append(_word_blocks(text, match.start() + 1, match.end() - 1))
        line_ends = b"\n" * text.count(b"\n", match.start(), match.end())
        return f'"{_STAND_IN}{len(self._long_lists) - 1}"'.encode() + line_ends

    def _restored(self, value: Any) -> Any:
        if isinstance(value, str) and value.startswith(_STAND_IN) and self._long_lists:
            return self._long_lists[int(value.removeprefix(_STAND_IN))]
        if is_list(value) and self._long_lists:
            return [self._restored(item) for item in value]
        return value

    def _object(self, pairs: list[tuple[str, Any]]) -> Pairs:
        if not self._long_lists:
            return Pairs(pairs)
        return Pairs((key, self._restored(value)) for key, value in pairs)

    def values(self) -> list[tuple[int, Any]]:
        """The line and the data of each value in the file. JSON Lines has more than one."""
        decoder = json.JSONDecoder(object_pairs_hook=self._object, strict=False)
        text, space = self._text.decode(), re.compile(r"\s*")
        values, line, position = [], 1, 0
        try:
            while (start := space.match(text, position).end()) < len(text):  # type: ignore[union-attr]
                line += text.count("\n", position, start)
                value, position = decoder.raw_decode(text, start)
                values.append((line, self._restored(value)))
                line += text.count("\n", start, position)
        except json.JSONDecodeError as error:
            fault = f"line {error.lineno}: the JSON is broken or cut short: {error.msg}"
            return [(1, self._rest_of_export(fault))]
        return values

    def _rest_of_export(self, fault: str) -> Pairs:
        """What remains of an export that was cut short, so that its claim of a size fails."""
        keys = _WORDS_KEY.finditer(self._text) if _EXPORT.match(self._text) else iter(())
        for key in itertools.islice(keys, _MOST_WORDS_KEYS):
            with contextlib.suppress(json.JSONDecodeError):
                data: Pairs = json.loads(self._text[: key.end()] + b"]}", object_pairs_hook=Pairs)
                data[-1][1].extend(word[1].decode() for word in _STRING.finditer(self._text, key.end()))
                self._document.remarks.faults.append(fault)
                return data
        raise FormatError(f"{self._document.origin}: {fault}")


def _read_export(document: Document, fields: dict[str, Any]) -> None:
    version, size, stated, recipe = (
        as_plain_data(fields.get(key)) for key in ("dnacode", "size", "claims", "recipe")
    )
    claims.check_version(version, (claims.VERSION, claims.RECIPE_VERSION), document.origin)
    document.claims = claims.checked(size, stated, recipe, document.origin)
    if version == claims.RECIPE_VERSION:
        if "words" in fields:
            raise FormatError(f"{document.origin}: a file of format version 2 has a recipe and no words")
        document.has_recipe_only = True
        return
    words = fields.get("words")
    if not (type(words) is list or isinstance(words, WordBlocks)):
        raise FormatError(f'{document.origin}: "words" must be a list, got {words!r:.60}')
    add_word_list(document, words, "")
    if "names" in fields:
        _name_words(document, as_plain_data(fields["names"]))


def _name_words(document: Document, names: Any) -> None:
    grid = document.grids[-1]
    if is_list(names) and len(names) == grid.size > 0:
        grid.columns[NAME_COLUMN] = TextColumn([cell_of(name) for name in names])


def read_json(source: Source, document: Document) -> None:
    """Add the words of an export, or every list and table of any other JSON."""
    try:
        text = b"".join(piece.encode(errors="replace") for piece in source.texts())
        values = _Parser(text, document).values()
        for key, numbers in _SETTING.findall(text, 0, _BLOCK_BYTES):
            setting = b" ".join([key, *numbers.replace(b",", b" ").split()])
            document.json_settings.append(setting.decode(errors="replace"))
        del text
        first = values[0][1]
        if isinstance(first, Pairs) and "dnacode" in dict(first):
            if len(values) > 1:
                raise FormatError(f"{source.name}: line {values[1][0]}: text follows the JSON of this export")
            _read_export(document, dict(first))
        elif len(values) > 1:
            add_rows(document, values, "", "line")
        else:
            add_value(document, first, "")
    except DnacodeError:
        raise
    except (ValueError, IndexError, RecursionError):
        raise FormatError(f"{source.name}: the JSON is nested too deeply, or has too long a number") from None
