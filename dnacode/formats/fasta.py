"""Reads FASTA, with the claims of an export."""

import re
from collections.abc import Iterator, Sequence

from ..errors import FormatError, LimitError
from ..words import MAX_LENGTH
from . import claims
from .cells import Column, resembles_word
from .found import Found
from .source import Source
from .wordset import Contents, Labels

#: For each record, the line of its word, its header and its letters.
Records = tuple[Sequence[int], list[str], list[str]]

_START = re.compile(rf'^[ \t\u00a0"]*(>|# {claims.MARK})', re.M)


def is_fasta(head: str) -> bool:
    """Whether a record begins within a few lines of the top, comments aside."""
    lines = [line for line in head[: 1 << 16].split("\n") if line.strip() and line[0] not in "#;"]
    if lines and all(line[0] == ">" and resembles_word(line.split()[-1]) for line in lines[:10]):
        return False  # a name and its word on each line make a table
    return bool(_START.search("\n".join(lines[:10]) if lines else head))


def _paired_lines(number: int, lines: list[str]) -> Records | None:
    """The records, if each is a header and one line of letters, as in an export."""
    headers, words = lines[::2], lines[1::2]
    text = "\n" + "\n".join(headers)
    if len(headers) == len(words) == text.count("\n>") and "".join(words).isalpha():
        return range(number + 1, number + len(lines), 2), text.split("\n>")[1:], words
    return None


def _records(source: Source, notes: list[str]) -> Iterator[Records]:
    """The records in batches. The last one begun is held back, since more lines may belong to it."""
    numbers, headers, parts = list[int](), list[str](), list[list[str]]()

    def take(first: int, lines: list[str]) -> None:
        for number, line in enumerate(lines, first):
            line = line.strip().strip('"')
            if not line.strip(",") or line[0] in "#;":
                continue
            if line[0] == ">":
                numbers.append(number)
                headers.append(line[1:])
                parts.append([])
            elif headers:
                numbers[-1] = numbers[-1] if parts[-1] else number
                parts[-1].append(line)
                if len(parts[-1]) > MAX_LENGTH:
                    raise LimitError(
                        f"{source.name}: line {numbers[-1]}: a word may have {MAX_LENGTH} letters, "
                        f"got at least {sum(map(len, parts[-1])):,}"
                    )
            elif resembles_word(line):
                raise FormatError(
                    f"{source.name}: line {number}: {line!r:.70} comes before the first '>' line"
                )
            else:
                notes[:] = ["took the text above the first record as a title"]

    def release(count: int) -> Records:
        batch = numbers[:count], headers[:count], ["".join(letters) for letters in parts[:count]]
        del numbers[:count], headers[:count], parts[:count]
        return batch

    for number, lines in source.blocks():
        starts = [
            at for at in (0, 1, len(lines) - 2, len(lines) - 1) if len(lines) > 4 and lines[at][:1] == ">"
        ]
        if len(starts) == 2 and (batch := _paired_lines(number + starts[0], lines[starts[0] : starts[1]])):
            take(number, lines[: starts[0]])
            yield release(len(headers))
            yield batch
            number, lines = number + starts[1], lines[starts[1] :]
        take(number, lines)
        yield release(max(len(headers) - 1, 0))
    yield release(len(headers))


def read_fasta(source: Source, contents: Contents) -> Found:
    """The words, named by the start of each header. An export's size claim catches an empty record."""
    found = Found(Column(source.name, Labels()))
    stated = ""
    for numbers, headers, words in _records(source, contents.notes):
        text, ending = "\n".join(headers) + "\n", f" {stated}\n"
        if stated and text.count(ending) == len(headers):
            names = text.split(ending)[:-1]
        else:
            names = []
            for number, header, word in zip(numbers, headers, words, strict=True):
                name, _, rest = header.strip().replace("\t", " ").partition(" ")
                # "Barcode 1" and "Barcode 2" need more than their first part to tell them apart.
                names.append(f"{name} {rest}"[:60] if name.isalpha() and claims.MARK not in rest else name)
                if rest != stated and claims.MARK in rest and (word or not found.claims):
                    text = rest[rest.index(claims.MARK) :]
                    these = claims.from_description(text, f"{source.name}: the record of line {number}")
                    if found.claims not in (None, these) and not contents.faults:
                        contents.faults.append(
                            f"{name} (line {number}) claims {text!r:.200}, unlike those above"
                        )
                    found.claims, stated = found.claims or these, rest
                if not word and not found.claims:
                    raise FormatError(
                        f"{source.name}: line {number}: the record {name!r:.60} has no sequence"
                    )
        found.column.labels.extend("line", numbers, names)
        found.column.extend(words)
        if found.column.error:
            raise found.column.error
    if not found.column.size and (empty := re.search(f"^# ({claims.MARK}.*)", source.head, re.M)):
        found.claims = claims.from_description(empty[1], source.name)
    return found
