"""The search for large codes.

A ``planner`` cuts a search into short ``tasks``, each of one of the ``methods``. The ``runner`` has them
done on threads or on a ``cluster``, and a ``checkpoint`` keeps the planner's state.
"""

from .entry import SearchAborted as SearchAborted
from .entry import SearchInterrupted as SearchInterrupted
from .entry import search as search
