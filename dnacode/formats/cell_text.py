"""Keeps users' text as text: on a terminal, in a file, and in a spreadsheet."""

import re

#: Control codes, line and paragraph separators, marks that reverse the direction of text, and what XML
#: and UTF-8 cannot hold.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
#: What a spreadsheet takes for a formula; or the same behind apostrophes, so that guarding can be undone.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def _spelled_out(character: str) -> str:
    return character.encode("unicode_escape").decode()


def one_line(text: str) -> str:
    """``text`` for a terminal, with everything that cannot be seen spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _spelled_out(c) for c in text)


def file_text(text: str) -> str:
    """``text`` for a file. It is unchanged, unless it has control codes, which are spelled out."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda match: _spelled_out(match[0]), text)


def spreadsheet_text(text: str) -> str:
    """``text`` for a cell of a CSV file: one line, and never a formula.

    >>> spreadsheet_text("=1+1"), spreadsheet_text("BC01")
    ("'=1+1", 'BC01')
    """
    text = file_text(text)
    return f"'{text}" if _FORMULA.match(text) else text


def original_text(cell: str) -> str:
    """A name as it was before ``spreadsheet_text`` kept it from being a formula.

    >>> original_text("'=1+1"), original_text("'til")
    ('=1+1', "'til")
    """
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell
