"""Checks a code that dnacode itself made or stored, however large it is."""

from dnacode.code import Code, constraints_of, follows_recipe, make_code

from .judge import verify
from .proofs.recipes import structure_fault
from .structure import sample_of

#: Codes of up to this many words are always checked pair by pair.
LISTED = 1 << 22


def _pair_fault(code: Code) -> str | None:
    report = verify(code)
    return None if report.ok else str(report.violations[0])


def fault(code: Code, listed: int = LISTED) -> str | None:
    """What is wrong with a code, if anything.

    It is verified pair by pair, unless it has over ``listed`` words and makes them on demand. Then
    its structure is checked, and a stretch of its words pair by pair.
    """
    if not code:
        return None
    if code.size <= listed or not follows_recipe(code):
        return _pair_fault(code)
    claims = constraints_of(code)
    return structure_fault(code.recipe or {}, claims) or _pair_fault(make_code(sample_of(code), claims))
