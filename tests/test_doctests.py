import doctest
import importlib
import pkgutil

import pytest

import dnacode

MODULES = [
    importlib.import_module(found.name) for found in pkgutil.walk_packages(dnacode.__path__, "dnacode.")
]
WITH_EXAMPLES = [
    module for module in MODULES if any(t.examples for t in doctest.DocTestFinder().find(module))
]


@pytest.mark.parametrize("module", WITH_EXAMPLES, ids=lambda module: module.__name__)
def test_docstring_examples(module):
    assert doctest.testmod(module).failed == 0
