"""Build, bound and verify DNA codes."""

import importlib
from typing import TYPE_CHECKING

from . import _old_pickles, bounds, catalog, delsarte, linear, product
from ._constructions.lexicodes import best_lexicode, lexicode
from ._runtime.kernels import available_kernels, get_kernel, set_kernel
from ._version import __version__
from .bounds import gilbert_bound, johnson_bound, lower_bound, sphere_packing_bound, upper_bound
from .code import Code
from .delsarte import delsarte_bound
from .errors import DnacodeError, FormatError, InfeasibleError, LimitError, ParameterError
from .product import product_code
from .recipes import rebuild

#: These names are loaded from their modules at first use, which keeps ``import dnacode`` quick.
_MODULE_OF_LATE_NAME = {
    "BarcodeSet": "formats.barcode_set",
    "NO_MATCH": "decoding",
    "ReadCounts": "decoding.counts",
    "Report": "verification",
    "SearchAborted": "searching",
    "SearchInterrupted": "searching",
    "TIE": "decoding",
    "demultiplex": "decoding.entry",
    "design": "designing",
    "distance": "verification.metrics",
    "read": "formats",
    "search": "searching",
    "verify": "verification",
}

if TYPE_CHECKING:
    from .decoding import NO_MATCH, TIE
    from .decoding.counts import ReadCounts
    from .decoding.entry import demultiplex
    from .designing import design
    from .formats import read
    from .formats.barcode_set import BarcodeSet
    from .searching import SearchAborted, SearchInterrupted, search
    from .verification import Report, verify
    from .verification.metrics import distance
else:

    def __getattr__(name: str) -> object:
        if name in _MODULE_OF_LATE_NAME.values():
            return importlib.import_module(f".{name}", __name__)
        if name not in _MODULE_OF_LATE_NAME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(f".{_MODULE_OF_LATE_NAME[name]}", __name__)
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "NO_MATCH",
    "TIE",
    "BarcodeSet",
    "Code",
    "DnacodeError",
    "FormatError",
    "InfeasibleError",
    "LimitError",
    "ParameterError",
    "ReadCounts",
    "Report",
    "SearchAborted",
    "SearchInterrupted",
    "__version__",
    "available_kernels",
    "best_lexicode",
    "bounds",
    "catalog",
    "delsarte",
    "delsarte_bound",
    "demultiplex",
    "design",
    "distance",
    "get_kernel",
    "gilbert_bound",
    "johnson_bound",
    "lexicode",
    "linear",
    "lower_bound",
    "product",
    "product_code",
    "read",
    "rebuild",
    "search",
    "set_kernel",
    "sphere_packing_bound",
    "upper_bound",
    "verify",
]

_old_pickles.register()
