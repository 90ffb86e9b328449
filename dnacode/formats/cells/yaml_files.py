"""Reads YAML into the same nested values as JSON, with PyYAML's parser.

Every scalar stays text, so that a sample named 007 or NO keeps its name.
"""

import re
from collections.abc import Iterable
from typing import Any

from dnacode.errors import FormatError, LimitError
from dnacode.formats.remarks import Unjudged
from dnacode.formats.sequences import MENTION, has_sequence

from .grid import Document
from .nested import Pairs, add_rows, add_value
from .source import Source

MAX_YAML_CHARACTERS = 1 << 24
#: With each alias counted as all that it stands for.
MAX_YAML_VALUES = 1_000_000
MAX_YAML_DEPTH = 100

_NAME = re.compile(r"\.ya?ml(\.gz)?$", re.IGNORECASE)
#: A list's item, a key with a block or a bracket after it, or the mark that starts a document.
_STRUCTURE = re.compile(
    r"^ *- +\S|^ *[^\s#,][^\n,\t]*:(?: *(?:#.*)?\n(?: *(?:#.*)?\n)* +\S| +[\[{])|\A%YAML", re.MULTILINE
)
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_SETTING = re.compile("mismatch|tolerance", re.IGNORECASE)
_NULLS = ("~", "null", "Null", "NULL")
_HEAD_CHARACTERS = 1 << 14


class _NotYaml(Exception):
    """Its arguments are a line and a cause."""


def is_named_yaml(source: Source) -> bool:
    return bool(_NAME.search(source.name))


def may_be_yaml(source: Source) -> bool:
    """Lines of the form ``name: word`` alone are left to the reader of tables, unless the name says YAML."""
    return is_named_yaml(source) or bool(_STRUCTURE.search(source.head, 0, _HEAD_CHARACTERS))


class _Builder:
    """Builds the values from the parser's events, with no recursion and with a count of their size."""

    def __init__(self, document: Document) -> None:
        self._origin = document.origin
        #: Each list or mapping that is still open: its items, its anchor, and the count before it.
        self._open: list[tuple[list[Any], str | None, int]] = []
        self._anchored: dict[str, tuple[Any, int]] = {}
        self._count = 0
        #: The line and the value of each document.
        self.values: list[tuple[int, Any]] = []
        self.settings: list[str] = []

    def _add(self, value: Any, size: int, line: int) -> None:
        self._count += size
        if self._count > MAX_YAML_VALUES:
            raise LimitError(f"{self._origin}: line {line}: YAML may have {MAX_YAML_VALUES:,} values")
        if self._open:
            self._open[-1][0].append(value)
        elif value:
            self.values.append((line, value))

    def _mapping(self, items: list[Any]) -> Pairs:
        pairs = Pairs()
        for key, value in zip(items[::2], items[1::2], strict=True):
            if key == "<<":  # it merges other mappings in, and the mapping's own keys go before theirs
                merged = [value] if isinstance(value, Pairs) or not isinstance(value, list) else value
                own = {each for each in items[::2] if isinstance(each, str)}
                pairs += [
                    pair for each in merged if isinstance(each, Pairs) for pair in each if pair[0] not in own
                ]
                continue
            pairs.append((str(key), value))
            if _SETTING.search(str(key)) and not isinstance(value, Pairs):
                self.settings.append(
                    " ".join(map(str, [key, *(value if isinstance(value, list) else [value])]))
                )
        return pairs

    def _scalar(self, event: Any) -> str | None:
        is_plain = not event.style
        if is_plain and event.end_mark.line > event.start_mark.line and has_sequence(event.value):
            raise _NotYaml(event.start_mark.line + 1, "a value with a sequence runs over several lines")
        return None if is_plain and event.value in _NULLS else str(event.value)

    def take(self, events: Iterable[Any]) -> None:
        for event in events:
            kind, line = type(event).__name__, event.start_mark.line + 1
            if kind in ("SequenceStartEvent", "MappingStartEvent"):
                self._open.append(([], event.anchor, self._count))
                if len(self._open) > MAX_YAML_DEPTH:
                    raise LimitError(f"{self._origin}: line {line}: YAML may be nested {MAX_YAML_DEPTH} deep")
            elif kind in ("SequenceEndEvent", "MappingEndEvent"):
                items, anchor, count_before = self._open.pop()
                value = items if kind == "SequenceEndEvent" else self._mapping(items)
                if anchor:
                    self._anchored[anchor] = value, self._count - count_before + 1
                self._add(value, 1, line)
            elif kind == "ScalarEvent":
                scalar = self._scalar(event)
                if event.anchor:
                    self._anchored[event.anchor] = scalar, 1
                self._add(scalar, 1, line)
            elif kind == "AliasEvent":
                if event.anchor not in self._anchored:
                    raise _NotYaml(line, f"nothing above is named &{event.anchor:.40}")
                self._add(*self._anchored[event.anchor], line)


def _built(text: str, document: Document) -> _Builder:
    import yaml

    builder = _Builder(document)
    try:
        builder.take(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise _NotYaml(
            mark.line + 1 if mark else 1, getattr(error, "problem", "it has a control code")
        ) from None
    return builder


def _text_of(source: Source) -> str | None:
    """None if it is too long."""
    pieces, size = [], 0
    for piece in source.texts():
        pieces.append(piece)
        size += len(piece)
        if size > MAX_YAML_CHARACTERS:
            return None
    return "".join(pieces)


def read_yaml(source: Source, document: Document) -> bool:
    """Add every list and table, and say whether it was YAML. It may be other text."""
    text, is_named = _text_of(source), is_named_yaml(source)
    if text is None:
        if is_named:
            raise LimitError(f"{source.name}: YAML may have {MAX_YAML_CHARACTERS:,} characters")
        return False
    try:
        builder = _built(text, document)
    except _NotYaml as error:
        if is_named and _STRUCTURE.search(text, 0, _HEAD_CHARACTERS):
            line, cause = error.args
            raise FormatError(
                f"{source.name}: line {line}: the YAML is broken or cut short: {cause}"
            ) from None
        return False
    if not builder.values or not all(isinstance(value, list) for _, value in builder.values):
        return False
    document.json_settings += builder.settings
    if len(builder.values) == 1:
        add_value(document, builder.values[0][1], "")
    else:
        add_rows(document, list(enumerate((value for _, value in builder.values), 1)), "", "document")
    if comments := [comment for comment in _COMMENT.finditer(text) if MENTION.search(comment[0])]:
        line = text.count("\n", 0, comments[0].start()) + 1
        document.remarks.unjudged.append(Unjudged(f"from line {line} on", len(comments), "in a comment"))
    document.ends_within_line = not text.endswith("\n")
    return True
