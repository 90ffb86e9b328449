"""Files of words: ``writing`` saves codes, and ``reading`` opens them and other people's.

A file is read in stages: source (bytes to text), then fasta, records (JSON, workbooks) or sheets
(all else, with rows, layout and tables), then cells (text to words), and found (columns to sets).
"""

from .output import atomic_write as atomic_write
from .output import check_writable as check_writable
from .output import spreadsheet_text as spreadsheet_text
from .reading import read as read
from .reading import read_words as read_words
from .writing import check_destination as check_destination
from .writing import save as save
