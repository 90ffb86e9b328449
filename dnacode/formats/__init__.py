"""Files of words: ``writers`` saves codes, and ``reading`` opens them and other people's.

A file is read in four steps, each a folder: ``cells``, ``inventory``, ``roles`` and ``pools``.

This folder is internal, and may change in any release. Import public names from ``dnacode`` itself.
"""

from typing import TYPE_CHECKING

from dnacode._runtime.late_names import late_names

if TYPE_CHECKING:
    from .cell_text import spreadsheet_text as spreadsheet_text
    from .reading import read as read
    from .reading import read_words as read_words
    from .writers.exports import check_destination as check_destination
    from .writers.exports import save as save
else:
    __getattr__ = late_names(
        __name__,
        {
            "spreadsheet_text": "cell_text",
            "read": "reading",
            "read_words": "reading",
            "check_destination": "writers.exports",
            "save": "writers.exports",
        },
    )
