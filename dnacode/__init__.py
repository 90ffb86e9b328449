"""Build, bound and verify DNA codes."""

from . import _old_pickles, bounds, catalog, delsarte, linear, product
from ._constructions.lexicodes import best_lexicode, lexicode
from ._runtime.kernels import available_kernels, get_kernel, set_kernel
from ._version import __version__
from .bounds import gilbert_bound, johnson_bound, lower_bound, sphere_packing_bound, upper_bound
from .code import Code
from .decoding import NO_MATCH, TIE, ReadCounts, demultiplex
from .delsarte import delsarte_bound
from .designing import design
from .errors import DnacodeError, FormatError, InfeasibleError, LimitError, ParameterError
from .formats import read
from .formats.barcode_set import BarcodeSet
from .product import product_code
from .recipes import rebuild
from .searching import SearchAborted, SearchInterrupted, search
from .verification import Report, verify
from .verification.metrics import distance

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
