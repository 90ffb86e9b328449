"""Lets a package offer names that are loaded only at their first use.

A package that may itself be loaded late must not import its modules in its ``__init__.py``. A thread that
loads one of them waits for the package, so a second thread that loads the package could not finish it.
"""

import importlib
import sys
from collections.abc import Callable, Iterable, Mapping


def late_names(
    package: str, module_of_name: Mapping[str, str], also: Iterable[str] = ()
) -> Callable[[str], object]:
    """The package's ``__getattr__``. It gives the modules that hold those names too, and ``also`` these."""
    modules = {module.partition(".")[0] for module in module_of_name.values()} | set(also)

    def load(name: str) -> object:
        if name in module_of_name:
            found = getattr(importlib.import_module(f"{package}.{module_of_name[name]}"), name)
            setattr(sys.modules[package], name, found)
            return found
        if name in modules:
            return importlib.import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return load
