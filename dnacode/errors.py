"""The errors that dnacode raises for a user's mistake, and the import of optional extras."""

import importlib
from types import ModuleType


class DnacodeError(Exception):
    """Base of every error below. The command prints it as one line."""


class ParameterError(DnacodeError, ValueError):
    """An argument breaks a rule. The message gives the rule and the value."""


class ParameterTypeError(ParameterError, TypeError):
    """An argument has the wrong type."""


class FormatError(DnacodeError, ValueError):
    """A file cannot be read. The message gives the cause and the place."""


class LimitError(DnacodeError, ValueError):
    """The input or the work asked for is past a stated limit."""


class InfeasibleError(DnacodeError, ValueError):
    """A well-formed request cannot be met. The command exits with status 1."""


class MissingExtraError(DnacodeError, ImportError):
    """An optional dependency is not installed."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package} (dnacode's extra '{extra}'): pip install {package}"
        ) from error
