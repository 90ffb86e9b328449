"""Tells a file's format from its content, and has it read."""

import re

from dnacode._runtime.files import Path
from dnacode._runtime.progress import progress
from dnacode.errors import FormatError

from .at_names import is_list_of_at_names, read_at_names
from .fasta import is_fasta, read_fasta
from .grid import Document
from .json_files import read_json
from .source import Source, opened
from .text import read_text
from .workbook import read_workbook
from .yaml_files import is_named_yaml, may_be_yaml, read_yaml

_FASTQ = re.compile(r"@.*\n+[A-Za-z.]+\n+\+")
_JSON_EXPORT = re.compile(r'^\s*\{\s*"dnacode":', re.MULTILINE)


def _read_bracketed(source: Source, document: Document) -> None:
    """YAML may start with a bracket too, and then needs no quotes."""
    try:
        read_json(source, document)
    except FormatError:
        may_be_other = is_named_yaml(source) and not _JSON_EXPORT.search(source.head[:4096])
        if not (may_be_other and read_yaml(source, document)):
            raise


def read_document(path: Path) -> Document:
    """The cells of the file at a path, or of standard input for "-"."""
    with progress("reading") as show, opened(path, show) as source:
        document = Document(source.name)
        if source.lacks_last_block:
            document.remarks.warn(
                "the file may be cut short: it was packed by bgzip and lacks the block that ends such a "
                "file, so later barcodes may be missing. Copy or download it again"
            )
        if source.is_workbook:
            read_workbook(source, document)
            return document
        if _FASTQ.match(source.head):
            raise FormatError(f"{source.name}: this is FASTQ, which holds reads; give the list of barcodes")
        source.survey()
        if source.is_json:
            _read_bracketed(source, document)
        elif _JSON_EXPORT.search(source.head[:4096]):
            raise FormatError(f"{source.name}: text stands before the JSON of this export; remove it")
        elif is_list_of_at_names(source.head):
            read_at_names(source, document)
        elif is_fasta(source.head):
            read_fasta(source, document)
        elif not (may_be_yaml(source) and read_yaml(source, document)):
            read_text(source, document)
        return document
