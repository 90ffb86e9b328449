"""Rebuilds a code from its recipe, and describes one.

A recipe is plain JSON data. Its "construction" names the module that made the code, and that can make the
same words again in the same order.
"""

import contextlib
from collections.abc import Iterator, Mapping

from dnacode import product
from dnacode._constructions import centred_codes, coset_codes, lexicodes, orbit_codes, symmetric_codes
from dnacode._constructions.derived import derive
from dnacode._extensions.orbits import group_order
from dnacode._model.constraints import Constraints
from dnacode._runtime.wording import counted
from dnacode.code import Code, Recipe
from dnacode.errors import DnacodeError, ParameterError


def _rebuild(recipe: Recipe) -> Code:
    match recipe["construction"]:
        case "lexicode":
            return lexicodes.from_recipe(recipe)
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
def reading(recipe: object) -> Iterator[None]:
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
    >>> from dnacode import lexicode
    >>> code = lexicode(8, 4, 4, order="factored")
    >>> rebuild(code.recipe) == code
    True
    """
    with reading(recipe):
        return _rebuild(recipe)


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
    with reading(recipe):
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
