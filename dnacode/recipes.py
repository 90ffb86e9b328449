"""Rebuilds a code from its recipe, and checks one however large it is.

A recipe is plain JSON data. Its "construction" names the module that made the code, and that can make the
same words again in the same order.
"""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping

from dnacode import product
from dnacode._constructions import centred_codes, coset_codes, orbit_codes, symmetric_codes
from dnacode._constructions.derived import derive, parent_claims
from dnacode._constructions.lexicodes import lexicode
from dnacode._constructions.products import product_proof
from dnacode._extensions.orbits import group_order
from dnacode._model.constraints import Constraints, is_as_hamming
from dnacode._runtime.wording import counted
from dnacode.code import Code, Recipe, constraints_of, follows_recipe, make_code, source_of
from dnacode.errors import DnacodeError, ParameterError

#: Codes of up to this many words are always checked pair by pair.
LISTED = 1 << 22


def _rebuild(recipe: Recipe) -> Code:
    match recipe["construction"]:
        case "lexicode":
            keywords = {key: value for key, value in recipe.items() if key not in ("construction", "optimal")}
            return lexicode(**keywords)
        case "product":
            return product.from_recipe(recipe)
        case "coset":
            return coset_codes.from_recipe(recipe)
        case "centred":
            return centred_codes.from_recipe(recipe)
        case "orbits":
            return orbit_codes.from_recipe(recipe)
        case "symmetric":
            return symmetric_codes.from_recipe(recipe)
        case "derived":
            return derive(_rebuild(recipe["parent"]), recipe["steps"], Constraints(**recipe["claims"]))
        case "design":
            raise ParameterError(
                "a designed set cannot be rebuilt, since a later release may find a better one: "
                "keep its file, and open that with read"
            )
    raise ParameterError(f"recipe has an unknown construction: {recipe['construction']!r:.60}")


@contextlib.contextmanager
def _reading(recipe: object) -> Iterator[None]:
    """Recipes come from files, so whatever is wrong with one becomes a clear error."""
    if not isinstance(recipe, Mapping):
        raise ParameterError(f"recipe must be the dict that Code.recipe gives, got {recipe!r:.60}")
    try:
        yield
    except DnacodeError:
        raise
    except KeyError as error:
        raise ParameterError(f"not a recipe: {error} is missing or unknown") from None
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        raise ParameterError(f"not a recipe: {error}") from None


def rebuild(recipe: Recipe) -> Code:
    """Make a code again from its recipe, without searching.

    Parameters
    ----------
    recipe : dict
        What ``Code.recipe`` gave, in this release or an earlier one.

    Returns
    -------
    Code
        The same words in the same order. Its claims are not checked: ``verify`` does that.

    Raises
    ------
    ParameterError
        If the recipe is damaged, or is that of ``design``, which is only a record.

    Examples
    --------
    >>> code = lexicode(8, 4, 4, order="factored")
    >>> rebuild(code.recipe) == code
    True
    """
    with _reading(recipe):
        return _rebuild(recipe)


def _gc_fault(found: tuple[int, int], claims: Constraints) -> str | None:
    low, high = claims.gc_range
    if low <= found[0] and found[1] <= high:
        return None
    return f"the construction allows GC-contents from {found[0]} to {found[1]}"


def _coset_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """The recipe's own claims say which words of the coset are kept."""
    kept = Constraints(**recipe["claims"])
    if claims.reverse:
        return "a coset is not built to keep its distance from reverses"
    if recipe["construction"] == "centred":
        return _gc_fault(kept.gc_range, claims) or centred_codes.structure_fault(recipe, claims)
    if claims.rc and not kept.rc:
        return "the code was not built to keep its distance from reverse complements"
    if kept.rc and not claims.rc:
        claims = dataclasses.replace(claims, rc=True)  # its words are counted in pairs all the same
    return _gc_fault(kept.gc_range, claims) or coset_codes.structure_fault(
        coset_codes.coset_of(recipe), claims
    )


def _product_fault(recipe: Recipe, claims: Constraints) -> str | None:
    if recipe["operation"] != "reverse_to_rc":
        gc_fault = _gc_fault(product_proof.gc_range(recipe), claims)
        return gc_fault or product_proof.structure_fault(recipe, claims)
    if claims.reverse:
        return "the code was not built to keep its distance from reverses"
    # Proposition 12: for odd n, a reverse complement may come one nearer than the reverse was.
    d = claims.d or 1
    inner_d = min(d + claims.n % 2, claims.n) if claims.rc else d
    return _product_fault(recipe["code"], Constraints(claims.n, inner_d, claims.w, reverse=claims.rc))


def structure_fault(recipe: Recipe, claims: Constraints) -> str | None:
    """Why a recipe that ``has_structure`` does not prove the claims of d, w, rc and reverse, if so."""
    if not is_as_hamming(claims.metric, claims.d or 1):
        return f"a structure proves no {claims.metric} distance"
    with _reading(recipe):
        if recipe["construction"] == "derived":
            needed = parent_claims(recipe["steps"], claims)
            return needed if isinstance(needed, str) else structure_fault(recipe["parent"], needed)
        if recipe["construction"] in ("coset", "centred"):
            return _coset_fault(recipe, claims)
        return _product_fault(recipe, claims)


def _pair_fault(code: Code) -> str | None:
    from dnacode.verification import verify  # slow to load, and often not needed

    report = verify(code)
    return None if report.ok else str(report.violations[0])


def fault(code: Code, listed: int = LISTED) -> str | None:
    """What is wrong with a code, if anything.

    It is verified pair by pair, unless it has over ``listed`` words and makes them on demand. Then
    its structure is checked, and a stretch of its words pair by pair.
    """
    from dnacode.verification.structure import SAMPLE_SIZE  # slow to load, and often not needed

    if not code:
        return None
    if code.size <= listed or not follows_recipe(code):
        return _pair_fault(code)
    claims, start = constraints_of(code), code.size // 3
    stretch = source_of(code).packed(start, min(start + SAMPLE_SIZE, code.size))
    return structure_fault(code.recipe or {}, claims) or _pair_fault(make_code(stretch, claims))


def _describe_derived(recipe: Recipe) -> str:
    first, last = recipe["parent"].get("claims", recipe["parent"]), recipe["claims"]
    origin = describe(recipe["parent"])
    if any(first.get(name) != last.get(name) for name in ("n", "d", "rc")):
        rc = " rc" if first.get("rc") else ""
        return f"from n={first['n']} d={first['d']}{rc}: {origin}"
    if any(step[0] == "amend" for step in recipe["steps"]):
        return f"{origin} with words exchanged"
    return origin


def describe(recipe: Recipe) -> str:
    """A recipe's construction in a few words."""
    with _reading(recipe):
        match recipe["construction"]:
            case "coset":
                coset = coset_codes.coset_of(recipe)
                return f"coset of {'a Z4' if coset.z4 else 'an additive'} code of 2^{coset.dimension} words"
            case "centred":
                dimension = coset_codes.coset_of(recipe).dimension
                return f"{counted(len(recipe['centres']), 'part')} of an additive code of 2^{dimension} words"
            case "orbits" if recipe["generators"]:
                n = recipe["claims"]["n"]
                order = group_order(n, orbit_codes.parse_generators(recipe["generators"], n))
                return f"{counted(len(recipe['words']), 'orbit')} of a group of order {order}"
            case "symmetric" if recipe["maps"]:
                return f"orbits of a group of order {len(symmetric_codes.group_of(recipe))}"
            case "orbits" | "symmetric":
                return "local search"
            case "derived":
                return _describe_derived(recipe)
        return str(recipe["construction"])
