"""The file from which a search resumes: the planner's state, as versioned JSON."""

import json
import os

from dnacode._model.constraints import Constraints
from dnacode._runtime.files import Path, check_writable
from dnacode._runtime.saving import atomic_write
from dnacode.code import make_code, source_of
from dnacode.errors import DnacodeError, FormatError, ParameterError
from dnacode.recipes import rebuild
from dnacode.verification.faults import fault

from .methods import METHODS
from .planner import Planner

FORMAT = 1
#: A larger coset or product is checked from its structure, so that the time limit holds.
LISTED = 100_000


def save(planner: Planner, path: Path) -> None:
    with atomic_write(path) as file:
        file.write(json.dumps({"dnacode_checkpoint": FORMAT, **planner.to_json()}).encode())


def _check_codes(planner: Planner) -> None:
    """Find a damaged code now, and not after hours of search."""
    kept = [found for pool in planner.pools.values() for found in pool]
    kept += [task.parent for task in planner.pending if task.parent]
    if planner.best is None:
        if kept:
            raise ValueError("its best code is missing")
        return
    built = rebuild(planner.best.recipe)
    for found in {repr(found): found for found in [planner.best, *kept]}.values():
        code = built if found == planner.best else rebuild(found.recipe)
        if (code.size, code.n) != (found.size, planner.claims.n):
            raise ValueError("a code in it does not have the size or the length that it states")
    best = make_code(source_of(built), planner.claims, planner.best.recipe)
    if problem := fault(best, LISTED):
        raise ValueError(f"its best code breaks its claims: {problem}")


def _parse(text: bytes) -> Planner:
    state = json.loads(text)
    if (version := state["dnacode_checkpoint"]) != FORMAT:
        raise ValueError(f"it has format {version!r:.20}, and this release reads {FORMAT}")
    planner = Planner.from_json(state)
    if any(task.method not in METHODS for task in planner.pending):
        raise ValueError("a task has an unknown method")
    _check_codes(planner)
    return planner


def resume(path: Path, claims: Constraints, seed: int) -> Planner:
    """The search that the file holds, or a new one if there is no file."""
    check_writable(path)
    if not os.path.exists(path):
        return Planner(claims, seed)
    with open(path, "rb") as file:
        try:
            planner = _parse(file.read())
        except (DnacodeError, ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise FormatError(f"{path} is not a search checkpoint that can be resumed: {cause}") from None
    if (planner.claims, planner.seed) != (claims, seed):
        stated = ", ".join(f"{name}={value}" for name, value in planner.claims.stated().items())
        raise ParameterError(f"{path} is the checkpoint of another search ({stated}, seed={planner.seed})")
    return planner
