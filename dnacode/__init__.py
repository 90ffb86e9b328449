"""Build, bound and verify DNA codes."""

from ._version import __version__
from .code import Code
from .errors import DnacodeError, FormatError, InfeasibleError, LimitError, ParameterError
from .greedy import best_lexicode, lexicode
from .kernels import available_kernels, get_kernel, set_kernel

__all__ = [
    "Code",
    "DnacodeError",
    "FormatError",
    "InfeasibleError",
    "LimitError",
    "ParameterError",
    "__version__",
    "available_kernels",
    "best_lexicode",
    "get_kernel",
    "lexicode",
    "set_kernel",
]
