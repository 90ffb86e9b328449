"""Gives sequencing reads to the samples that they came from.

``nearest`` does so for ``Code.decode``, and ``entry`` for whole files. It checks its ``request``, and takes
``batches`` from the ``read_files``. From the first of them, ``preparation`` settles the description of the
run: its places, its i5 and its ``allowances``. ``splitting`` then gives each batch to the ``matcher`` of its
``lanes``, and writes the ``outputs``. The ``counts`` come with ``hints`` and ``trials`` of other settings.

This folder is internal, and may change in any release. Import public names from ``dnacode`` itself.
"""

from typing import TYPE_CHECKING

from dnacode._runtime.late_names import late_names

if TYPE_CHECKING:
    from .matcher import NO_MATCH as NO_MATCH
    from .matcher import TIE as TIE
else:
    __getattr__ = late_names(__name__, {"NO_MATCH": "matcher", "TIE": "matcher"})
