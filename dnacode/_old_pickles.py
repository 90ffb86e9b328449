"""Keeps the modules importable that pickles from release 0.1 name, though their classes have moved."""

import importlib
import sys
import types
from collections.abc import Sequence

from dnacode._model import storage


def _module(name: str, present_place: str | None, discarded: Sequence[str] = ()) -> types.ModuleType:
    """A module whose ``discarded`` classes unpickle as placeholders. ``Code`` then follows its recipe.

    Any other name is looked up at its present place, which is loaded only then.
    """

    def moved(attribute: str) -> object:
        if present_place is None or attribute.startswith("__"):
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}")
        return getattr(importlib.import_module(f"dnacode.{present_place}"), attribute)

    module = types.ModuleType(name)
    vars(module).update(dict.fromkeys(discarded, storage.Discarded), __getattr__=moved)
    return module


def register() -> None:
    for module in (
        _module("dnacode.constraints", "_model.constraints"),
        _module("dnacode.storage", "_model.storage"),
        _module("dnacode.crosscheck", "_bounds.crosscheck"),
        _module("dnacode.cosets", None, ["Coset", "CosetWords", "_Slice"]),
        _module("dnacode.factors", None, ["Coset", "Listed", "Padded", "WeightSubset"]),
        _module(
            "dnacode.product_words",
            "_constructions.products.product_words",
            ["ProductWords", "odot", "oslash"],
        ),
    ):
        sys.modules[module.__name__] = module
