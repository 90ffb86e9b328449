"""Gives sequencing reads to the samples that they came from.

A ``matcher`` seeks the ``barcodes`` at a ``placement`` in each read, with an allowance that ``safety`` checks
or chooses. ``nearest`` does so for ``Code.decode``. ``entry`` does so for whole ``read_files``, writes the
``outputs``, and gives ``counts`` with ``hints`` on what did not match.
"""

from .matcher import NO_MATCH as NO_MATCH
from .matcher import TIE as TIE
