"""The search for large codes.

A ``planner`` cuts a search into short ``tasks``, each of one of the ``methods``. The ``runner`` has them
done on threads or on a ``cluster``, and a ``checkpoint`` keeps the planner's state.

This folder is internal, and may change in any release. Import public names from ``dnacode`` itself.
"""

from typing import TYPE_CHECKING

from dnacode._runtime.late_names import late_names

if TYPE_CHECKING:
    from .entry import SearchAborted as SearchAborted
    from .entry import SearchInterrupted as SearchInterrupted
    from .entry import search as search
else:
    __getattr__ = late_names(
        __name__, {"SearchAborted": "entry", "SearchInterrupted": "entry", "search": "entry"}
    )
