"""The ways in which people write lanes."""

import re

MAX_LANES = 256

_EVERY_LANE = re.compile(r"|\*|all|any|both|all lanes")
_RANGE = re.compile(r"([0-9]+)\s*(?:[-\u2010-\u2015:~]|\.\.+|to|through)\s*([0-9]+)")
#: As a spreadsheet writes a number in its scientific format: 1E+00, 1.20E+01.
_WITH_EXPONENT = re.compile(r"\b[0-9](?:[.,][0-9]+)?e[-+]?[0-9]{1,2}\b")
_SEPARATOR = re.compile(r"\s*(?:[,;+&|/_]|\band\b|\s)\s*")


def means_every_lane(text: str) -> bool:
    return bool(_EVERY_LANE.fullmatch(text.strip().lower()))


def parse_lanes(text: str) -> tuple[str, ...] | None:
    """The lanes that a cell names, as plain numbers; None if it is anything else, such as a date.

    >>> parse_lanes("L002"), parse_lanes("1-3, 7"), parse_lanes("Lanes 1 & 2"), parse_lanes("04-Jan")
    (('2',), ('1', '2', '3', '7'), ('1', '2'), None)
    """
    text = _WITH_EXPONENT.sub(lambda number: f"{float(number[0].replace(',', '.')):g}", text[:200].lower())
    text = re.sub(r"\b(lanes?|l)[\s_]*(?=[0-9])|[.,]0+\b", "", text).strip(" []()'\"")
    is_date = re.fullmatch(r"[0-9]+[-/][0-9]+[-/][0-9]{2,}|0[0-9][-/][0-9]{2}", text)
    if is_date:
        return None
    lanes: list[int] = []
    for part in _SEPARATOR.split(_RANGE.sub(r"\1-\2", text).strip(" ,;")):
        ends = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part)
        if part and ends is None:
            return None
        if ends:
            first, last = int(ends[1]), int(ends[2] or ends[1])
            if not first <= last <= MAX_LANES:
                return None
            lanes += range(first, last + 1)
    return tuple(map(str, dict.fromkeys(lanes))) or None
