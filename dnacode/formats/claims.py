"""The claims that FASTA and JSON exports carry, and their format version."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

from dnacode._model.constraints import CONDITIONS, Constraints, integer
from dnacode.errors import FormatError, ParameterError

VERSION = 1
#: The version of a JSON file that holds a recipe and no words.
RECIPE_VERSION = 2
#: All words of the greatest length that a recipe can have.
_MAX_SIZE = 4**32
#: How the description of a FASTA record begins.
MARK = "dnacode="

_CLAIM_NAMES = {field.name for field in dataclasses.fields(Constraints)}
_TEXT_CLAIMS = {"metric", "alphabet"}
_LIST_CLAIMS = {"avoid", "flanks"}


class Claims(NamedTuple):
    """What a file or a code says of its words."""

    constraints: Constraints
    size: int
    recipe: dict[str, Any] | None = None


def description(constraints: Constraints, size: int) -> str:
    """The claims as a FASTA record holds them.

    >>> description(Constraints(8, 3, (3, 5), rc=True, flanks=("AC", "")), 20)
    'dnacode=1 size=20 n=8 d=3 w=3:5 rc=1 flanks=AC,'
    """
    fields = [f"{MARK}{VERSION}", f"size={size}"]
    for name, value in constraints.stated().items():
        if isinstance(value, tuple):
            value = ("," if name in _LIST_CLAIMS else ":").join(map(str, value))
        fields.append(f"{name}={1 if value is True else value}")
    return " ".join(fields)


def check_version(version: object, known: tuple[int, ...], place: str) -> None:
    if type(version) is not int or version not in known:
        raise FormatError(
            f"{place}: this release reads format version {' or '.join(map(str, known))}, "
            f"got {version!r:.60}; try a newer dnacode"
        )


def checked(size: object, stated: object, recipe: object, place: str) -> Claims:
    """Claims as a file gave them, or the reason that they cannot be understood."""
    if not isinstance(stated, Mapping) or "n" not in stated:
        raise FormatError(f"{place}: the claims must give n, got {stated!r:.60}")
    if unknown := sorted(stated.keys() - _CLAIM_NAMES):
        raise FormatError(f"{place}: {unknown[0]!r:.60} is not a claim that dnacode knows")
    if not isinstance(recipe, dict | None):
        raise FormatError(f"{place}: the recipe must be an object, got {recipe!r:.60}")
    try:
        return Claims(Constraints(**stated), integer("size", size, 0, _MAX_SIZE), recipe)
    except ParameterError as error:
        raise FormatError(f"{place}: in the claims, {error}") from None


def _number(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 20 else text


def _decimal(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def from_description(text: str, place: str) -> Claims:
    """The claims that ``description`` wrote. Words with no ``=`` are a user's own remarks."""
    stated: dict[str, object] = {}
    for name, equals, value in (field.partition("=") for field in text.split()):
        if name in _LIST_CLAIMS:
            stated[name] = value.split(",")
        elif name == "w" and ":" in value:
            stated[name] = [_number(end) for end in value.split(":")]
        elif name == "tm" and equals:
            stated[name] = [_decimal(end) for end in value.split(":")]
        elif name in CONDITIONS and equals:
            stated[name] = _decimal(value)
        elif equals:
            stated[name] = value if name in _TEXT_CLAIMS else _number(value)
    check_version(stated.pop("dnacode", None), (VERSION,), place)
    return checked(stated.pop("size", None), stated, None, place)
